-- The arms of 1,000 or more units in which one unit supplies over half of a metric's variance, at the latest look.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if seqab.has_supplied_moments() %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moves = ref('seqab_int_all_moves') %}
{% set result_keys = ref('seqab_int_result_keys') %}
{% set moments = ref('seqab_moments') %}

{% set key = 'experiment_id, metric_id, arm' %}
{% set lowest, highest = ('lowest_denominator', 'highest_denominator') if 'denominator' in features.parts else (1, 1) %}
{% set ends = [{'name': 'low'}, {'name': 'high'}, {'name': 'denominator'}] %}

with latest as (
    select
        moments.*,
        coalesce(moments.denominator_mean, 1) as scale,
        timelines.last_look,
        row_number() over (
            partition by moments.experiment_id, moments.metric_id, moments.arm order by moments.look_at desc
        ) as age
    from {{ moments }} as moments
    inner join {{ analyses }} as analyses on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}
    inner join {{ timelines }} as timelines on moments.experiment_id = timelines.experiment_id
    where moments.segment = 'all' and not analyses.is_binary and analyses.quantile is null
),

arms as (
    select * from latest
    where age = 1 and units >= 1000 and variance > 0 and (denominator_mean is null or mean >= 0)
),

-- Some unit of a move is at least this far from the arm's mean. In a ratio that is x - mean * y, and the extreme of
-- one side is paired with the value of the other that brings it nearest.
ends as (
    select
        arms.experiment_id,
        arms.metric_id,
        arms.arm,
        moves.units,
        ends.name,
        case ends.name when 'low' then moves.lowest_value when 'high' then moves.highest_value else {{ highest }} end
            as extreme,
        case ends.name
            when 'low' then arms.mean * {{ lowest }} - moves.lowest_value
            when 'high' then moves.highest_value - arms.mean * {{ highest }}
            else arms.mean * {{ highest }} - moves.highest_value
        end as distance
    from {{ moves }} as moves
    inner join arms on {{ seqab.same('moves', 'arms', key) }}
    cross join ({{ seqab.literal_rows({'name': 'text'}, ends) }}) as ends
    where
        moves.segment = 'all'
        and moves.look_number <= arms.last_look
        and (ends.name <> 'denominator' or arms.denominator_mean is not null)
),

moved as (
    select {{ key }}, sum(units) as units from ends
    where name = 'low'
    group by {{ key }}
),

-- An extreme counts unless it has been given up again. So does the value of no events, if a unit still has it.
candidates as (
    select {{ key }}, extreme, min(case when units > 0 then distance end) as distance
    from ends
    group by {{ key }}, name, extreme
    having sum(sign(units)) > 0
    union all
    select
        arms.experiment_id,
        arms.metric_id,
        arms.arm,
        result_keys.unit_value as extreme,
        abs(result_keys.unit_value - arms.mean) as distance
    from arms
    inner join {{ result_keys }} as result_keys on {{ seqab.same('arms', 'result_keys', seqab.key_columns()) }}
    left join moved on {{ seqab.same('arms', 'moved', key) }}
    where not result_keys.is_ratio and arms.units > coalesce(moved.units, 0)
),

shares as (
    select
        candidates.*,
        arms.denominator_mean,
        power(candidates.distance / arms.scale, 2) / (arms.variance * (arms.units - 1)) as share
    from candidates
    inner join arms on {{ seqab.same('candidates', 'arms', key) }}
    where candidates.distance > 0
)

select
    {{ key }},
    max(share) as dominant_share,
    {{ seqab.value_at_max('case when denominator_mean is null then extreme end', 'share') }} as dominant_value
from shares
where share > 0.5 + 1e-9 and share < 1 + 1e-6
group by {{ key }}
{% if supplied_moments %}
    union all
    select distinct {{ key }}, dominant_share, dominant_value from {{ supplied_moments }}
    where dominant_share is not null
{% endif %}
