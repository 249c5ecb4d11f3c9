-- Every other type of column. The times are text with an offset, instants and dates.
select
    {{ seqab.as_text('unit_id') }} as customer_id,
    account_id,
    replace({{ seqab.time_text('time_us + 19800000000') }}, ' ', 'T') || '+05:30' as ordered_at,
    {% for column, kind in {'visited_at': 'instant', 'billed_on': 'date'}.items() %}
        case mod(draw, 8)
            {% for day in range(8) %}
                when {{ day }} then {{ seqab.midnight_literal('2026-03-%02d' % (day + 2), kind) }}
            {% endfor %}
        end as {{ column }},
    {% endfor %}
    mod(draw, 4) > 0 as is_paid,
    cast(mod(draw, 5) as integer) as items,
    {{ seqab.as_decimal(seqab.as_double('draw') ~ ' / 4', 9, 2) }} as amount,
    {{ seqab.as_single(seqab.as_double('mod(draw, 3)') ~ ' / 10') }} as discount,
    case mod(draw, 7) when 0 then {{ seqab.literal('it\'s 5% off\\') }} when 1 then 'Late' else 'on time' end as status
from {{ ref('check_draws') }}
where mod(draw, 2) = 0 or mod(draw, 9) = 0
