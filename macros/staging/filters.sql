{#
  A filter comes from a table that anyone may edit, so none of its text becomes SQL. Columns are looked up in
  the input, operators come from a fixed list, and values are checked and written afresh.
#}

{% macro max_filter_length() %}{{ return(10000) }}{% endmacro %}


{# The filter's `sql` and its first `equality`, if it has one. Or else an `error`: a clause that gives the cause and the fix. #}
{% macro parse_filter(text, columns) %}
    {% if text | length > seqab.max_filter_length() %}
        {{ return({'error': 'is over ' ~ seqab.max_filter_length() ~ ' characters long. ' ~ seqab.filter_fix()}) }}
    {% endif %}
    {% set terms = [[]] %}
    {% for token in seqab.filter_tokens(text) %}
        {% do terms.append([]) if token.kind == 'and' else terms[-1].append(token) %}
    {% endfor %}

    {% set conditions = [] %}
    {% for term in terms %}
        {% set condition = seqab.parse_term(term, columns) %}
        {% if condition.error %}{{ return(condition) }}{% endif %}
        {% do conditions.append(condition) %}
    {% endfor %}
    {{ return({
        'sql': conditions | map(attribute='sql') | unique(case_sensitive=true) | sort(case_sensitive=true) | join(' and '),
        'equality': conditions | map(attribute='equality') | select | first | default(none),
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


{% macro parse_term(tokens, columns) %}
    {% set value = '(text|number|boolean)' %}
    {% set grammar = 'not (word|quoted)|(word|quoted)( is( not)? null| operator %s|( not)? like text|( not)? in [(] %s( , %s)* [)])?' %}
    {% if not modules.re.fullmatch(grammar % (value, value, value), tokens | map(attribute='kind') | join(' ')) %}
        {{ return({'error': seqab.term_error(tokens)}) }}
    {% endif %}

    {% set is_negated = tokens[0].kind == 'not' %}
    {% set name, rest = tokens[1 if is_negated else 0].value, [] if is_negated else tokens[1:] %}
    {% set column = seqab.find_column(name, columns) %}
    {% if column.error %}{{ return(column) }}{% endif %}
    {% set kinds = rest | map(attribute='kind') | list %}
    {% if not rest and column.kind != 'boolean' %}
        {{ return({'error': 'uses the column "' ~ column.name ~ '" as a condition, but it is not a boolean. Compare it with a value.'}) }}
    {% elif 'like' in kinds and column.kind != 'text' %}
        {{ return({'error': 'uses like on the column "' ~ column.name ~ '", which is not text. ' ~ seqab.filter_fix()}) }}
    {% endif %}

    {# A type that seqab does not know, such as an enum, is compared as text. #}
    {% set words = ['not'] if is_negated else [] %}
    {% do words.append(seqab.as_text(column.sql) if column.kind == 'text'
        else seqab.read_time_us(column) if seqab.is_time_type(column.kind) else column.sql) %}
    {% for token in rest %}
        {% if 'like' in kinds and token.kind == 'text' %}
            {% do words.append(seqab.like_pattern(token.value)) %}
        {% elif token.kind in ['text', 'number', 'boolean'] %}
            {% set written = seqab.filter_value(token, column) %}
            {% if written.error %}{{ return(written) }}{% endif %}
            {% do words.append(written.sql) %}
        {% else %}
            {% do words.append('<>' if token.value == '!=' else token.value) %}
        {% endif %}
    {% endfor %}
    {{ return({'sql': '(' ~ words | join(' ') ~ ')', 'equality': seqab.equality(column, rest)}) }}
{% endmacro %}


{# For `column = value`, the two in such a form that no row can equal two values that differ, under any collation. #}
{% macro equality(column, tokens) %}
    {% set value = tokens[1].value if tokens and tokens[0].value == '=' else none %}
    {% if value is not none and column.kind == 'integer' %}{{ return((column.name, value | float)) }}{% endif %}
    {{ return((column.name, value | trim | lower) if value and column.kind == 'text' and modules.re.fullmatch('[ -~]+', value) else none) }}
{% endmacro %}


{% macro term_error(tokens) %}
    {% set kinds, written = tokens | map(attribute='kind') | list, tokens | map(attribute='written') | join(' ') %}
    {% if not tokens %}
        {{ return('has an "and" with no condition on one side. Remove it.') }}
    {% elif 'or' in kinds %}
        {% set hint = 'Conditions can only be joined by "and". For several values of one column, use "in".' %}
    {% elif 'null' in kinds and 'is' not in kinds %}
        {% set hint = 'To test for NULL, write "is null" or "is not null".' %}
    {% elif kinds[1:] in [['operator', 'word'], ['operator', 'quoted']] or modules.re.search('[\u2018\u2019\u201c\u201d]', written) %}
        {% set hint = "Put text in plain single quotes, as in status = 'paid'. Two columns cannot be compared." %}
    {% else %}
        {% set hint = 'A condition is a boolean column, or a column followed by =, <>, <, <=, >, >=, in, like or is null.' %}
    {% endif %}
    {{ return('cannot be read at: ' ~ written | truncate(80) ~ '. ' ~ hint ~ ' If you need more: ' ~ seqab.filter_fix() | lower) }}
{% endmacro %}


{# Without an escape character of our own, some engines would take a backslash for one. #}
{% macro like_pattern(text) %}
    {{ return(seqab.literal(text | replace('!', '!!')) ~ " escape '!'" if '\\' in text else seqab.literal(text)) }}
{% endmacro %}


{% macro filter_value(token, column) %}
    {% set wanted, words = {
        'integer': ('number', 'a number, with no quotes'),
        'number': ('number', 'a number, with no quotes'),
        'boolean': ('boolean', 'true or false'),
        'text': ('text', 'text in single quotes'),
        'date': ('text', "a date, as in '2026-03-04'"),
        'timestamp': ('text', "a date or a time with no zone, as in '2026-03-04 09:30:00'"),
        'instant': ('text', "a date or a time, as in '2026-03-04 09:30:00+01:00'"),
    }[column.kind] %}
    {% set sql = none if token.kind != wanted
        else seqab.filter_time_us(token.value, column.kind) if seqab.is_time_type(column.kind)
        else seqab.literal(token.value) if wanted == 'text' else token.value %}
    {% if sql is none %}
        {{ return({'error': 'compares the column "' ~ column.name ~ '" with ' ~ token.written | truncate(80)
            ~ ', which is of the wrong type. Use ' ~ words ~ ', or cast the column in its model.'}) }}
    {% endif %}
    {{ return({'sql': sql}) }}
{% endmacro %}


{# None unless the text is a real time that a column of this kind can hold. #}
{% macro filter_time_us(text, kind) %}
    {% set zone = '(Z|[-+](0[0-9]|1[0-5])(:[0-5][0-9])?)?' if kind == 'instant' else '' %}
    {% set clock = '' if kind == 'date' else '([ T]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,6})?' ~ zone ~ ')?)?' %}
    {% set found = modules.re.fullmatch('([1-9][0-9]{3})-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])' ~ clock, text) %}
    {% if not found %}{{ return(none) }}{% endif %}
    {% set year, month, day = found.groups()[:3] | map('int') | list %}
    {% if (modules.datetime.date(year, month, 1) + modules.datetime.timedelta(days=day - 1)).month != month %}
        {{ return(none) }}
    {% endif %}
    {{ return(seqab.to_us(modules.datetime.datetime.fromisoformat(text))) }}
{% endmacro %}
