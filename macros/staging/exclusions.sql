{# Whether a row of `exclusions` is meant for a row of `experiments`. #}
{% macro applies_to(exclusions, experiments) -%}
    ({{ exclusions }}.experiment_id is null or {{ exclusions }}.experiment_id = {{ experiments }}.experiment_id)
    and ({{ exclusions }}.unit_type is null or {{ exclusions }}.unit_type = lower({{ experiments }}.unit_type))
{%- endmacro %}
