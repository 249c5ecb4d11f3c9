{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled moves. Every part has its columns, so that a new kind of metric needs no change of table.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}
{% set streams = ref('seqab_int_streams') %}
{% set moves = ref('seqab_int_moves') %}

{% set computed = seqab.move_columns(features.parts) %}

select
    streams.build_id,
    {{ seqab.key_columns('moves') }},
    moves.stratum,
    moves.size_class,
    moves.look_number,
    {% for column in seqab.move_columns(seqab.all_parts()) %}
        {% set unused = 'moves.units' if column.endswith('_units')
            else 1 if 'denominator' in column and not column.startswith('cov_') else 0 %}
        {{ seqab.as_type('moves.' ~ column if column in computed else unused, seqab.state_type(column)) }}
            as {{ column }},
    {% endfor %}
    moves.units
from {{ moves }} as moves
inner join {{ seqab.stream_builds(streams, builds) }} as streams
    on {{ seqab.same('moves', 'streams', 'experiment_id, metric_id') }}
where
    moves.period < {{ seqab.period_of(seqab.settling().settled_us, 'streams.period_us') }}
    and not {{ seqab.is_restated('streams') }}
