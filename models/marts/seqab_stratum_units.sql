-- So that `--select seqab_moments+` builds every public table:
-- depends_on: {{ ref('seqab_moments') }}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if features.has_strata and seqab.has_supplied_moments() %}
{% set analyses = ref('seqab_int_analyses') %}
{% set strata = ref('seqab_int_strata') if features.has_strata %}
{% set entries = ref('seqab_int_entries') if strata %}
{% set key_looks = ref('seqab_int_key_looks') if strata %}

{% set slice = 'experiment_id, segment, segment_value, arm' %}
{% set columns = slice ~ ', phase, stratum, look_us, ' ~ seqab.arm_counts() | join(', ') %}
{% set only_with = {'activated_units': 'looks.has_activation', 'linked_units': 'looks.has_links'} %}

{% if strata %}
    with looks as (
        select distinct
            key_looks.{{ slice | replace(', ', ', key_looks.') }},
            key_looks.look_number,
            key_looks.look_us,
            key_looks.has_activation,
            key_looks.has_links,
            strata.phase,
            strata.stratum
        from {{ key_looks }} as key_looks
        inner join {{ strata }} as strata
            on key_looks.experiment_id = strata.experiment_id and key_looks.look_number >= strata.first_look
    ),

    computed as (
        select
            looks.{{ slice | replace(', ', ', looks.') }},
            looks.phase,
            dense_rank() over (partition by looks.experiment_id order by looks.stratum) as stratum,
            {% for count in seqab.arm_counts() %}
                case when {{ only_with.get(count, 'true') }} then sum(coalesce(entries.{{ count }}, 0)) over (
                    partition by looks.{{ slice | replace(', ', ', looks.') }}, looks.stratum order by looks.look_number
                ) end as {{ count }},
            {% endfor %}
            looks.look_us
        from looks
        left join {{ entries }} as entries
            on {{ seqab.same('looks', 'entries', slice ~ ', stratum, look_number') }} and entries.wait_us = 0
    ),

    all_routes as (
        select {{ columns }} from computed
        {% if supplied_moments %}
            union all
            select {{ columns }} from {{ supplied_moments }}
            where grain = 'stratum'
        {% endif %}
    )

    select
        {{ slice }},
        cast(phase as bigint) as phase,
        cast(stratum as bigint) as stratum,
        {% for count in seqab.arm_counts() %}
            cast({{ count }} as bigint) as {{ count }},
        {% endfor %}
        {{ seqab.to_timestamp('look_us') }} as look_at
    from all_routes
    where experiment_id in (
        select analyses.experiment_id from {{ analyses }} as analyses
        where analyses.has_strata
    )
{% else %}
    {{ seqab.no_rows() }}
{% endif %}
