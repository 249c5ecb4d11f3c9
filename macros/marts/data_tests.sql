{% test unique_key(model, columns) %}
    select {{ columns | join(', ') }}
    from {{ model }}
    group by {{ columns | join(', ') }}
    having count(*) > 1 {%- for column in columns %} or {{ column }} is null{% endfor %}
{% endtest %}


{# Rows that break any of the rules. A rule that is NULL holds. #}
{% test holds(model, rules) %}
    select * from {{ model }}
    where not ({{ rules | join(') or not (') }})
{% endtest %}
