-- Which features are in use. Later models leave out the SQL of the others, so those cost nothing.
{% set requested = ref('seqab_int_requested_analyses') %}

{% set columns = [] %}
{% for name, use in seqab.feature_rules().items() %}
    {% do columns.append('coalesce(max(%s), 0) as %s' % (use, name)) %}
{% endfor %}

select {{ columns | join(', ') }} from {{ requested }}
