{# Whose rows a message is about, from a row with a piece's key. #}
{% macro piece_text() -%}
    'experiment "' || experiment_id || '"' || case when metric_id = '' then '' else ', metric "' || metric_id || '"' end
{%- endmacro %}


{% macro accept_loss_hint() %}run once with seqab_accept_loss set to true, to build from the rows that remain{% endmacro %}
