-- The whole history in one pass. Units take on a value in one period (units > 0) and give it up in a
-- later one (units < 0), so running sums of these rows give every look without joining units to looks.
{% set parts = seqab.parts() %}
{% set kept = seqab.kept('moves', seqab.batch(), seqab.segment_columns()) %}
{% set moments = [] %}
{% for part in parts %}{% do moments.append('mean_' ~ part) %}{% endfor %}
{% for a, b in seqab.part_pairs(parts) %}{% do moments.append('cov_' ~ a ~ '__' ~ b) %}{% endfor %}

with moves as (
    {{ seqab.moves_of(ref('seqab_int_steps'), parts) }}
    {% if seqab.keeps_state() %}
        union all
        {{ seqab.moves_of(ref('seqab_int_retracted_steps'), parts, undo=true) }}
    {% elif seqab.sorts_raw_events() %}
        union all
        select * from {{ ref('seqab_int_tally_moves') }}
    {% endif %}
)

select
    series.build_id,
    {{ seqab.cell_columns('series') }},
    series.metric_id,
    moves.size_class,
    {{ seqab.period_of_slot('moves.slot') }} as period,
    {% for column in moments %}
        moves.{{ column }},
    {% endfor %}
    cast(moves.units as bigint) as units,
    {{ seqab.is_settled_slot('moves.slot') }} as is_settling
from moves
inner join {{ ref('seqab_int_series') }} as series on moves.series_key = series.series_key
-- A unit's last value is never given up, and a stored total was taken on in an earlier run.
where moves.slot >= 0

{% if kept %}
    union all
    select
        build_id, {{ seqab.cell_columns() }}, metric_id, size_class, period, {{ moments | join(', ') }}, units,
        false as is_settling
    from {{ kept }} as kept
    where build_id in (select series.build_id from {{ ref('seqab_int_series') }} as series)
{% endif %}
