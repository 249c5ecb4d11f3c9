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
