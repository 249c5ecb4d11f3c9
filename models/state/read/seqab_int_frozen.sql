{{ config(enabled=seqab.keeps_state()) }}

-- Ended experiments whose results come from the archive. An edited or misread one leaves it, to be built
-- again, only if the inputs still hold as many rows as they did when it was frozen.
{% set events = ref('seqab_stg_events') %}
{% set exposures = ref('seqab_stg_exposures') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set misreads = ref('seqab_int_misreads') %}

{% set inputs = {
    'exposures': (exposures, 'experiment_id', 'exposed_us'),
    'events': (events, 'counted_as', 'event_us'),
} %}
{% set witnesses = seqab.stored_rows('witnesses', 'build_id, input, name, first_day, last_day, row_count', true) %}
{# A rebuild that was refused is not tried again until the next edit or full refresh. #}
{% set archives %}
    select
        archives.*,
        wanted.fingerprint as wanted_fingerprint,
        misreads.fault,
        misreads.experiment_id is not null as is_examined,
        wanted.fingerprint is not null
        {% if seqab.batch().read_from_us is not none %}
            and wanted.fingerprint not in (archives.fingerprint, coalesce(refusals.fingerprint, ''))
        {% endif %} as is_edited
    from {{ seqab.last_ledger() }} as archives
    left join {{ fingerprints }} as wanted on {{ seqab.same('archives', 'wanted', 'kind, experiment_id') }}
    left join {{ seqab.last_ledger() }} as refusals
        on archives.experiment_id = refusals.experiment_id and refusals.kind = 'refusal'
    left join (
        select experiment_id, min(fault) as fault from {{ misreads }} where kind = 'stream' group by experiment_id
    ) as misreads on archives.experiment_id = misreads.experiment_id
    where archives.kind = 'archive'
{% endset %}
{% set needs_check = '(is_edited or fault is not null)' %}
{% set first_days = seqab.query(fingerprints, 'select min(first_day) from %s as witnesses where build_id in
    (select build_id from (%s) as archives where %s)' % (witnesses, archives, needs_check)) %}
{% set first_day = first_days[0][0] if first_days else none %}

with archives as (
    {{ archives }}
),

purged as (
    {% if first_day is none %}
        select build_id from archives
        where false
    {% else %}
        select witnesses.build_id
        from {{ witnesses }} as witnesses
        left join (
            {% for input, (relation, name, time_us) in inputs.items() %}
                {% set day = seqab.day_of(time_us) %}
                select '{{ input }}' as input, {{ name }} as name, {{ day }} as day, count(*) as row_count
                from {{ relation }}
                where {{ seqab.from_day_of(first_day * seqab.day_us() - seqab.period_origin_us(), relation) }}
                group by {{ name }}, {{ day }}
                {{ 'union all' if not loop.last }}
            {% endfor %}
        ) as remaining
            on
                {{ seqab.same('witnesses', 'remaining', 'input, name') }}
                and remaining.day between witnesses.first_day and witnesses.last_day
        group by witnesses.build_id, witnesses.input, witnesses.name
        having coalesce(sum(remaining.row_count), 0) < max(witnesses.row_count)
    {% endif %}
)

select
    experiment_id,
    build_id,
    fingerprint,
    wanted_fingerprint,
    coalesce(fault, outdated, case when is_examined then '' end) as outdated,
    is_edited or coalesce(wanted_fingerprint <> fingerprint, false) as is_refused
from archives
where not {{ needs_check }} or build_id in (select purged.build_id from purged)
