{#
  Every statistical method, with all that SQL needs to know of it. seqab_udfs/methods computes each under the
  same name, and tests/structure/test_twins.py holds the two together.

  Traits:
    binary         It is only for metrics whose units are 0 or 1.
    planned        It needs planned_units.
    follows_plan   Its boundary follows planned_days.
    needs_horizon  It gives no verdict without planned_units or ended_at.
    no_bounds      It gives no interval.
    adaptive       It does not assume a fixed split.
    takes_strata   It reads only each arm's units, mean and variance, so strata can be combined for it.
    guarded        It obeys variance_guard.
    in_sql         macros/statistics computes it too, so it runs on engines with no Python.
    keeps_verdict  Its interval moves on after it has stopped, but its verdict stays.

  Words:
    restarted      Why a look has no interval though earlier ones had.
    no_interval    Why a look has no interval yet.
    no_lift        Why a look has bounds for the effect but none for the lift.
    caveat         What a decision says of it in place of an interval.
#}
{% macro methods() %}
    {{ return({
        'asympcs': {'traits': ['guarded', 'follows_plan', 'in_sql', 'takes_strata']},
        'asympcs_ipw': {
            'traits': [],
            'no_lift': 'This method bounds the lift only once both means are known to be above 0.',
        },
        'msprt': {
            'traits': ['takes_strata'],
            'restarted': 'The estimate left the interval of earlier looks, so the test starts afresh.',
        },
        'girshick': {
            'traits': ['binary', 'no_bounds', 'adaptive'],
            'caveat': 'by a test that picks a winner even between equal arms',
        },
        'group_sequential': {
            'traits': ['planned', 'keeps_verdict'],
            'no_interval': 'This method has not had a complete look at which it could spend any alpha.',
        },
        'bayes_factor': {'traits': ['binary', 'no_bounds', 'adaptive']},
        'bayes_loss': {
            'traits': ['binary', 'no_bounds', 'adaptive'],
            'caveat': 'by a rule that does not control false positives',
        },
        'fixed_horizon': {
            'traits': ['needs_horizon', 'takes_strata'],
            'no_interval': 'This method is read once: at planned_units, or when the experiment ends.',
        },
    }) }}
{% endmacro %}


{% macro method_names(trait) %}
    {% set names = [] %}
    {% for name, method in seqab.methods().items() if trait in method.traits %}{% do names.append(name) %}{% endfor %}
    {{ return(names) }}
{% endmacro %}


{# The methods with a trait, as a list for SQL's `in`. #}
{% macro methods_that_are(trait) %}{{ return(seqab.text_list(seqab.method_names(trait))) }}{% endmacro %}


{# The words of this `kind` for the method in `column`, or NULL if it has none. #}
{% macro method_words(kind, column) -%}
    case {{ column }}
        {%- for name, method in seqab.methods().items() if kind in method %}
        when '{{ name }}' then {{ seqab.literal(method[kind]) }}
        {%- endfor %}
    end
{%- endmacro %}
