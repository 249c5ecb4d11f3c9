{# Each segment's `name`, the safe name of its `column` inside the package, and the `table` of attributes that has it, if one does. #}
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

    {% set segments, tables = [], {} %}
    {% for table, settings in seqab.table_settings('attributes').items() %}
        {% for column in settings.columns | map('string') | map('trim') | map('lower') if tables.setdefault(column, table) != table %}
            {% do seqab.stop('the tables "%s" and "%s" in seqab_attributes both list "%s". Keep it in one.' % (tables[column], table, column)) %}
        {% endfor %}
    {% endfor %}
    {% for name in rendered | map('trim') | select | unique %}
        {% if name | lower == 'all' %}
            {% do seqab.refuse_setting('segments', name, 'another name: "all" marks overall rows') %}
        {% endif %}
        {% do segments.append({'name': name, 'column': 'segment_' ~ loop.index, 'table': tables.get(name | lower)}) %}
    {% endfor %}
    {{ return(segments) }}
{% endmacro %}


{% macro segment_columns() %}
    {{ return(seqab.segments() | map(attribute='column') | list) }}
{% endmacro %}


{# A group is the units of one experiment that share an arm, a stratum, `is_earlier` and all segment values. #}
{% macro group_columns() %}
    {{ return((['experiment_id', 'arm', 'stratum', 'is_earlier'] + seqab.segment_columns()) | join(', ')) }}
{% endmacro %}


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
