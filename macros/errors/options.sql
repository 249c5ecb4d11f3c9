{# What the analyses ask for beyond a plain test. As with `may_have`, everything is true where that cannot be asked. #}
{% macro options(analyses) %}
    {% set conditions = {
        'has_bandits': "allocation = 'adaptive' or bandit_prior = 'pooled'",
        'has_plans': 'planned_days is not null',
        'has_mdes': 'mde is not null',
        'has_ended': 'is_ended',
        'keeps_verdicts': 'method in ' ~ seqab.methods_that_are('keeps_verdict'),
    } %}
    {# A command that only compiles may find the table of an older release. #}
    {% if not (execute and (seqab.has_built('seqab_int_analyses') or 'planned_days' in seqab.column_kinds(analyses))) %}
        {{ return(dict.fromkeys(conditions, true)) }}
    {% endif %}
    {% set query %}
        select {% for name, condition in conditions.items() %}
            count(*) filter (where {{ condition }}) as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
        from {{ analyses }}
    {% endset %}
    {{ return(seqab.query(analyses, query)[0].dict()) }}
{% endmacro %}
