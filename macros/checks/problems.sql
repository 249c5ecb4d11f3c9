{#
  The select list of one check. `message` holds {sql} placeholders, so users' values are joined in
  by the engine and never become code. An error's `scope` says what it takes out: the `experiment`,
  the `metric` everywhere, the `pair` of both, or `nothing`.
#}
{% macro problem(code, message, experiment_id='null', metric_id='null', rows='1', scope='nothing') -%}
    '{{ code }}' as code,
    '{{ scope }}' as scope,
    {{ seqab.as_text(experiment_id) }} as experiment_id,
    {{ seqab.as_text(metric_id) }} as metric_id,
    cast({{ rows }} as bigint) as affected_rows,
    {{ seqab.sentence(message) }} as message
{%- endmacro %}


{% macro sentence(template) -%}
    {%- set pieces = modules.re.split('[{}]', modules.re.sub('\\s+', ' ', template | trim)) -%}
    {%- for piece in pieces -%}
        {%- if loop.index is odd -%}
            {{ seqab.literal(piece) }}
        {%- else %} || coalesce({{ seqab.as_text(piece) }}, '') || {% endif -%}
    {%- endfor -%}
{%- endmacro %}


{% macro time_text(time_us) -%}
    substr({{ seqab.as_text(seqab.to_timestamp(time_us)) }}, 1, 19)
{%- endmacro %}


{% macro number_text(number) -%}
    {{ seqab.read_text({'sql': number, 'kind': 'number'}) }}
{%- endmacro %}


{# The post-hook of seqab_diagnostics. It returns no SQL. #}
{% macro log_problems() %}
    {% if seqab.is_building() %}
        {% for row in run_query("select message from " ~ this ~ " where severity = 'error' order by message") %}
            {# A name with a line break or an escape code must not be able to forge log lines. #}
            {% do log('seqab error: ' ~ modules.re.sub('[\x00-\x1f\x7f-\x9f]', ' ', row[0]), info=true) %}
        {% endfor %}
        {% set warnings = run_query("select count(*) from " ~ this ~ " where severity = 'warning'")[0][0] %}
        {% if warnings %}
            {% do log('seqab: ' ~ warnings ~ ' warning(s). Read them in ' ~ this ~ '.', info=true) %}
        {% endif %}
    {% endif %}
{% endmacro %}


{% macro time_hint() -%}
    Write times year first, as in 2026-03-04 09:30:00, or cast the column to a timestamp.
{%- endmacro %}

{% macro number_hint() -%}
    Write numbers with a decimal point and no thousands separator, as in 1744.50, and unknown ones as NULL.
{%- endmacro %}


{# dbt seed reads 007 as the number 7 before the package sees it. #}
{% macro without_zeros(id) -%}
    trim(leading '0' from {{ id }})
{%- endmacro %}

{% macro lost_zeros_hint() -%}
    ' The two differ only in leading zeros, which dbt seed drops: set that column to text under column_types.'
{%- endmacro %}
