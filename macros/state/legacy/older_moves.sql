{#
  The moves of formats 1 to 3 do not count the units that have a denominator, so they are never read. The first run
  after an upgrade makes them again from the stored steps, and stores them anew.
#}

{% macro stored_moves(columns) -%}
    (
        select * from {{ seqab.stored_rows('moves', (columns + ['build_id', 'denominator_units']) | unique | join(', ')) }} as stored
        where denominator_units is not null
    )
{%- endmacro %}


{# The ids of the `builds` that have only such moves. #}
{% macro builds_with_older_moves(builds) %}
    {% set query %}
        select build_id from {{ seqab.stored_rows('moves', 'build_id, denominator_units') }} as stored
        where build_id in (select builds.build_id from {{ builds }} as builds)
        group by build_id
        having count(denominator_units) = 0
    {% endset %}
    {{ return(seqab.query(builds, query) | map('first') | map('int') | sort) }}
{% endmacro %}
