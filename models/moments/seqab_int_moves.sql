-- The whole history in one pass. Units take on a value in one period (units > 0) and give it up in a
-- later one (units < 0), so running sums of these rows give every look without joining units to looks.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set slices = ref('seqab_int_slices') %}
{% set streams = ref('seqab_int_streams') %}
{% set unit_values = ref('seqab_int_unit_values') %}
{% set count_moves = ref('seqab_int_count_moves') if seqab.has_fast_paths() or seqab.counts_in_maps() %}
{% set bucket_moves = ref('seqab_int_bucket_moves') if features.has_per_event %}

{% set key = 'analysis_key, slice_key, size_class' %}
{% set direction = 'case when from_period is null then -1 else 1 end' %}
{% set nothing = seqab.as_double('null') %}

with sliced as (
    select
        unit_values.*,
        -- A value that both comes and goes in one step is no unit's at the latest look.
        {% for part in features.parts if not part.startswith('pre_') %}
            case when unit_values.from_period + unit_values.until_period is null then unit_values.unit_{{ part }} end
                as lasting_{{ part }},
        {% endfor %}
        slices.slice_key
    from {{ unit_values }} as unit_values
    inner join (select distinct group_key, slice_key from {{ slices }}) as slices
        on unit_values.group_key = slices.group_key
),

-- Each value is summed twice: where it is taken on, and where it is given up.
of_values as (
    select
        {{ key }},
        coalesce(from_period, until_period) as period,
        count(*) * {{ direction }} as units,
        {% for part in features.parts %}
            {{ seqab.mean_of('unit_' ~ part) }} as mean_{{ part }},
        {% endfor %}
        {% for a, b in seqab.part_pairs(features.parts) %}
            {{ seqab.covariance_of('unit_' ~ a, 'unit_' ~ b) }} as cov_{{ a }}__{{ b }},
        {% endfor %}
        {% for column in seqab.part_unit_columns(features.parts) %}
            count(nullif(unit_{{ column.removesuffix('_units') }}, 0)) * {{ direction }} as {{ column }},
        {% endfor %}
        {% for column, (aggregate, part) in seqab.part_extremes(features.parts).items() %}
            {{ aggregate }}(lasting_{{ part }}) as {{ column }},
        {% endfor %}
        {{ 'max(percentile_cap)' if features.has_percentile_caps else nothing }} as percentile_cap
    from sliced
    group by grouping sets (({{ key }}, from_period), ({{ key }}, until_period))
    {% if count_moves %}
        union all
        select * from {{ count_moves }}
    {% endif %}
),

moves as (
    select *, {{ nothing }} as own_pairs, {{ nothing }} as all_pairs, {{ nothing }} as event_units from of_values
    {% if bucket_moves %}
        union all
        select * from {{ bucket_moves }}
    {% endif %}
)

select
    streams.experiment_id,
    streams.metric_id,
    slices.segment,
    slices.segment_value,
    slices.arm,
    slices.stratum,
    moves.size_class,
    moves.period,
    cast({{ seqab.int_divide('moves.period', 'streams.periods_per_look') }} as integer) as look_number,
    cast(moves.units as bigint) as units,
    {% for column in seqab.move_columns(features.parts) + seqab.event_sums() %}
        moves.{{ column }},
    {% endfor %}
    moves.percentile_cap
from moves
inner join {{ streams }} as streams on moves.analysis_key = streams.analysis_key
inner join (select distinct slice_key, segment, segment_value, arm, stratum from {{ slices }}) as slices
    on moves.slice_key = slices.slice_key
-- A unit's last value is never given up.
where moves.period is not null
