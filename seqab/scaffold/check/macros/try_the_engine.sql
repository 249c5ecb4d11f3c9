{% macro try_the_engine() %}
    {% do seqab.check_engine() %}
    {% do seqab.probe() %}
{% endmacro %}
