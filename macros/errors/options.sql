{# What the analyses ask for beyond a plain test. As with `may_have`, everything is true where that cannot be asked. #}
{% macro options(analyses) %}
    {{ return(seqab.may_have_each(analyses, 'seqab_int_analyses', {
        'has_bandits': "allocation = 'adaptive' or bandit_prior = 'pooled'",
        'has_plans': 'planned_days is not null',
        'has_mdes': 'mde is not null',
        'has_margins': 'margin is not null',
        'has_clips': 'coalesce(cap, floor) is not null',
        'has_ended': 'is_ended',
        'has_unguarded': 'method not in ' ~ seqab.methods_that_are('guarded') ~ ' or not variance_guard',
        'needs_horizon': 'method in ' ~ seqab.methods_that_are('needs_horizon'),
        'keeps_verdicts': 'method in ' ~ seqab.methods_that_are('keeps_verdict'),
    })) }}
{% endmacro %}
