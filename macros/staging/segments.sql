{# The segment columns of seqab_exposures, each with the safe name it has inside the package. #}
{% macro segments() %}
    {% set names = seqab.setting('segments') %}
    {% if names is string %}
        {# As env_var gives it: "country, device", with or without brackets. #}
        {% set names = (fromyaml(names) or []) if names.strip().startswith('[') else names.split(',') %}
    {% elif names is not sequence or names is mapping %}
        {% do seqab.refuse_setting('segments', names, 'a list of columns, such as [country]') %}
        {% set names = [] %}
    {% endif %}

    {# dbt renders a var that is text, but not the items of a list. #}
    {% set rendered = [] %}
    {% for name in names | map('string') %}{% do rendered.append(render(name) if 'env_var(' in name else name) %}{% endfor %}

    {% set segments = [] %}
    {% for name in rendered | map('trim') | select | unique %}
        {% if name | lower == 'all' %}
            {% do seqab.refuse_setting('segments', name, 'another name: "all" marks overall rows') %}
        {% endif %}
        {% do segments.append({'name': name, 'column': 'segment_' ~ loop.index}) %}
    {% endfor %}
    {{ return(segments) }}
{% endmacro %}


{% macro segment_columns() %}
    {{ return(seqab.segments() | map(attribute='column') | list) }}
{% endmacro %}


{# A group is the units of one experiment that share an arm, a stratum and all segment values. #}
{% macro group_columns() %}{{ return((['experiment_id', 'arm', 'stratum'] + seqab.segment_columns()) | join(', ')) }}{% endmacro %}


{# The rows of a relation of groups once as overall rows, and once more for each segment. #}
{% macro by_segment(relation) -%}
    select
        unit_groups.*,
        segments.name as segment,
        case segments.name
            when 'all' then 'all'
            {%- for segment in seqab.segments() %}
            when {{ seqab.literal(segment.name) }} then unit_groups.{{ segment.column }}
            {%- endfor %}
        end as segment_value
    from {{ relation }} as unit_groups
    cross join ({{ seqab.literal_rows({'name': 'text'}, [{'name': 'all'}] + seqab.segments()) }}) as segments
{%- endmacro %}
