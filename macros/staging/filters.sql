{#
  A filter comes from a table that anyone may edit, so none of its text becomes SQL. Columns are looked up in
  the input, operators come from a fixed list, and values are checked and written afresh. This file joins a filter's
  terms by and, or, not and brackets. filter_terms.sql reads each term.
#}

{% macro max_filter_length() %}{{ return(10000) }}{% endmacro %}

{% macro max_filter_depth() %}{{ return(10) }}{% endmacro %}


{#
  The filter's `sql`, its `spelling`, its `terms`, and an `equality` that all its rows meet, if there is one. Or else
  an `error`: a clause that gives the cause and the fix.
#}
{% macro parse_filter(text, columns) %}
    {% if text | length > seqab.max_filter_length() %}
        {{ return({'error': 'is over ' ~ seqab.max_filter_length() ~ ' characters long. ' ~ seqab.filter_fix()}) }}
    {% endif %}
    {% set items = seqab.filter_items(seqab.filter_tokens(text)) %}
    {% set terms = items | selectattr('kind', 'eq', 'term') | list %}
    {% for term in terms %}
        {% do term.update(seqab.parse_term(term.tokens, columns)) %}
        {% if term.error %}{{ return(term) }}{% endif %}
    {% endfor %}
    {% set error = seqab.structure_error(items) %}
    {% if error %}{{ return({'error': error}) }}{% endif %}

    {% set is_conjunction = not items | selectattr('kind', 'in', ['or', '(']) | list %}
    {% set equalities = [] %}
    {% for item in items if is_conjunction %}
        {% if item.equality and (loop.first or loop.previtem.kind == 'and') %}{% do equalities.append(item.equality) %}{% endif %}
    {% endfor %}
    {{ return({
        'sql': seqab.join_terms(items, 'sql'),
        'spelling': seqab.join_terms(items, 'spelling'),
        'terms': terms,
        'equality': equalities | first | default(none),
    }) }}
{% endmacro %}


{% macro filter_fix() -%}
    Compute the condition as a column of the model, and filter on that column.
{%- endmacro %}


{# Each token as `written`, with its `kind` and its `value` without quotes. A keyword or sign is its own kind. #}
{% macro filter_tokens(text) %}
    {% set pattern = '(?s)' ~ [
        "(?P<text>'(?:[^'\x00]|'')*')",
        '(?P<quoted>"(?:[^"]|"")+"|`(?:[^`]|``)+`)',
        '(?P<number>[-+]?(?:[0-9]{1,19}(?:[.][0-9]{0,15})?|[.][0-9]{1,15})(?:[eE][-+]?[0-9]{1,2})?(?![\\w.]))',
        '(?P<word>[^\\W0-9]\\w*)',
        '(?P<operator><>|!=|<=|>=|[=<>])',
        '(?P<sign>[(),])',
        '(?P<other>[\\w.]+|\\S)',
    ] | join('|') %}
    {% set keywords = ['and', 'or', 'not', 'in', 'like', 'is', 'null'] %}
    {% set tokens = [] %}
    {% for found in modules.re.finditer(pattern, text) %}
        {% set written, group = found.group(), found.lastgroup %}
        {% set word = written | lower %}
        {% set kind = word if group == 'sign' or word in keywords else 'boolean' if word in ['true', 'false'] else group %}
        {% set value = written[1:-1].replace(written[0] * 2, written[0]) if group in ['text', 'quoted'] else word %}
        {% do tokens.append({'written': written, 'kind': kind, 'value': value}) %}
    {% endfor %}
    {{ return(tokens) }}
{% endmacro %}


{# The words and brackets that join terms, and between them each term with its `tokens`. #}
{% macro filter_items(tokens) %}
    {% set items = [] %}
    {% for token in tokens %}
        {% set term = items[-1] if items and items[-1].kind == 'term' else none %}
        {% if term and token.kind == term.awaits %}
            {% do term.update(tokens=term.tokens + [token], awaits=none) %}
        {% elif token.kind in (['and', 'or', ')'] if term else ['and', 'or', ')', '(', 'not']) %}
            {% do items.append(token) %}
        {% elif term %}
            {# A list has a bracket of its own, and a range an "and". #}
            {% do term.tokens.append(token) %}
            {% do term.update(awaits={'(': ')', 'between': 'and'}.get(token.written | lower, term.awaits)) %}
        {% else %}
            {% do items.append({'kind': 'term', 'tokens': [token], 'awaits': none}) %}
        {% endif %}
    {% endfor %}
    {{ return(items) }}
{% endmacro %}


{# What is wrong with the order of the items, or none. #}
{% macro structure_error(items) %}
    {% set kinds, depths = items | map(attribute='kind') | list, [0] %}
    {% for kind in kinds %}{% do depths.append(depths[-1] + {'(': 1, ')': -1}.get(kind, 0)) %}{% endfor %}
    {% if depths[-1] or depths | min < 0 %}
        {{ return('has a bracket with no partner. Close it, or remove it.') }}
    {% elif depths | max > seqab.max_filter_depth() %}
        {{ return('has brackets over ' ~ seqab.max_filter_depth() ~ ' deep. ' ~ seqab.filter_fix()) }}
    {% endif %}
    {% for before, after in zip(['('] + kinds, kinds + [')']) if (before in ['term', ')']) != (after in ['and', 'or', ')']) %}
        {% set word = [before, after] | select('in', ['and', 'or', 'not']) | first %}
        {{ return(
            'has two conditions with no "and" or "or" between them. Add one.' if before in ['term', ')']
            else 'has %s "%s" with no condition on one side. Remove it.' % ('a' if word == 'not' else 'an', word) if word
            else 'has brackets with no condition in them. Remove them.'
        ) }}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# The items as one condition, from each term's `sql` or `spelling`. It is safe to put an "and" beside it. #}
{% macro join_terms(items, field) %}
    {# For each open bracket: its alternatives, each a list of conditions, and whether a "not" waits for the next. #}
    {% set levels = [{'alternatives': [[]], 'negates': false}] %}
    {% for item in items %}
        {% if item.kind == '(' %}
            {% do levels.append({'alternatives': [[]], 'negates': false}) %}
        {% elif item.kind == 'not' %}
            {% do levels[-1].update(negates=not levels[-1].negates) %}
        {% elif item.kind == 'or' %}
            {% do levels[-1].alternatives.append([]) %}
        {% elif item.kind != 'and' %}
            {% set inner = item[field] if item.kind == 'term' else seqab.any_of(levels.pop().alternatives) %}
            {% set negation = '(not %s)' if item.kind == 'term' and item.tokens | length == 1 else '(not (%s))' %}
            {% do levels[-1].alternatives[-1].append((negation if levels[-1].negates else '(%s)') % inner) %}
            {% do levels[-1].update(negates=false) %}
        {% endif %}
    {% endfor %}
    {{ return(seqab.any_of(levels[0].alternatives)) }}
{% endmacro %}


{# In one order, so that filters that differ only in theirs share their rows. #}
{% macro any_of(alternatives) %}
    {% set joined = [] %}
    {% for conditions in alternatives %}
        {% do joined.append(conditions | unique(case_sensitive=true) | sort(case_sensitive=true) | join(' and ')) %}
    {% endfor %}
    {{ return(joined[0] if joined | length == 1 else '(' ~ joined | sort(case_sensitive=true) | join(' or ') ~ ')') }}
{% endmacro %}
