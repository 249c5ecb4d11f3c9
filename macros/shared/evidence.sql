{# min(1, 1/e), from the log of an e-value. Postgres refuses to underflow. #}
{% macro p_value_from(log_e) -%}
    case when {{ log_e }} > 700 then 0 when {{ log_e }} > 0 then exp(-({{ log_e }})) when {{ log_e }} <= 0 then 1 end
{%- endmacro %}
