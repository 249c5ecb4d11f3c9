{# A setting that is newer than format 1 goes in `if_set`, so that configuration without it keeps its fingerprint. #}
{% macro fingerprint(values, if_set=[], more="''") -%}
    {%- set pieces = [] -%}
    {%- for value in values %}{% do pieces.append("coalesce(%s, '')" % dbt.hash(value)) %}{% endfor -%}
    {%- set pieces = [pieces | join(" || '|' || ")] -%}
    {%- for value in if_set %}{% do pieces.append(seqab.if_set(seqab.literal(value), value)) %}{% endfor -%}
    {{ dbt.hash((pieces + [more]) | join(' || ')) }}
{%- endmacro %}

{% macro if_set(label, value) %}coalesce('|' || {{ label }} || ' ' || {{ dbt.hash(value) }}, ''){% endmacro %}


{#
  An input's name in the state. Another quoting of the name that the state was built from is the same input,
  so it keeps that spelling.
#}
{% macro input_identity(name) %}
    {% set spelling, stored = seqab.without_database(seqab.input_relation(name) or ''), seqab.batch()[name ~ '_name'] %}
    {{ return(seqab.literal(stored if stored is string and seqab.unquoted(stored) == seqab.unquoted(spelling) else spelling)) }}
{% endmacro %}


{#
  For each of the `builds`, the excluded times of its experiment that lie before `until_us`, as a text. One that has
  none has no row.
#}
{% macro excluded_before(builds, until_us, excluded_times) -%}
    {%- set range = "%s || '-' || %s" % (seqab.as_text('times.from_us'), seqab.as_text(seqab.least('times.until_us', until_us))) -%}
    (
        select build_id, {{ dbt.hash(seqab.join_texts('time_range', ' ')) }} as excluded_times
        from (
            select distinct builds.build_id, {{ range }} as time_range
            from {{ builds }} as builds
            inner join {{ excluded_times }} as times on builds.experiment_id = times.experiment_id
            where builds.kind = 'stream' and times.from_us < {{ until_us }}
        ) as time_ranges
        group by build_id
    )
{%- endmacro %}


{# What the segments from seqab_attributes are read from, as a literal, or NULL if there are none. #}
{% macro attributes_identity() %}
    {% set found = [] %}
    {% for segment in seqab.segments() if segment.table %}
        {% set own, relation = seqab.table_settings('attributes')[segment.table], seqab.input_relation('attributes.' ~ segment.table) %}
        {% do found.append([
            segment.name, seqab.unquoted(seqab.without_database(relation)), seqab.id_names(own.unit_id) | dictsort, own.valid_from, own.valid_to
        ]) %}
    {% endfor %}
    {{ return(seqab.as_text(seqab.literal(local_md5(tojson(found) | lower)) if found else 'null')) }}
{% endmacro %}
