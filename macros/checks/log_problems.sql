{# The post-hook of seqab_diagnostics. It returns no SQL. #}
{% macro log_problems() %}
    {% if seqab.is_building() %}
        {% for row in run_query("select message from " ~ this ~ " where severity = 'error' order by message") %}
            {% do log('seqab error: ' ~ seqab.printable(row[0]), info=true) %}
        {% endfor %}
        {% set kinds = run_query(
            "select count(*), min(message) from " ~ this ~ " where severity = 'warning' group by code order by 1, 2"
        ) %}
        {% for count, message in kinds %}
            {% do log('seqab warning' ~ (' (%s like this)' % count if count > 1 else '') ~ ': ' ~ seqab.printable(message), info=true) %}
        {% endfor %}
        {% if kinds %}
            {% do log('seqab: ' ~ kinds.rows | map('first') | sum ~ ' warning(s). Read them in ' ~ this ~ '.', info=true) %}
        {% endif %}
    {% endif %}
{% endmacro %}
