{#
  What the SQL needs to know about each method. `binary`: only for 0/1 metrics. `planned`: needs
  planned_units. `no_bounds`: gives no interval. `adaptive`: does not assume a fixed split.
#}
{% macro methods() %}
    {{ return({
        'asympcs': [],
        'asympcs_ipw': [],
        'msprt': [],
        'girshick': ['binary', 'no_bounds', 'adaptive'],
        'group_sequential': ['planned'],
        'bayes_factor': ['binary', 'no_bounds', 'adaptive'],
        'bayes_loss': ['binary', 'no_bounds', 'adaptive'],
        'fixed_horizon': [],
    }) }}
{% endmacro %}


{% macro methods_that_are(trait) %}
    {% set names = [] %}
    {% for name, traits in seqab.methods().items() if trait in traits %}{% do names.append(name) %}{% endfor %}
    {{ return(seqab.text_list(names)) }}
{% endmacro %}
