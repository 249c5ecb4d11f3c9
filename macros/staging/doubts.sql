{#
  What may be amiss with the rows that a metric picks. Where that depends on the data, the rows in doubt get a selection
  of their own, so that they are counted with all the others.
#}

{# The fields of a metric's row for the filter of one side. #}
{% macro filter_doubts(prefix, side, input, type, selections) %}
    {% set terms, misfits = side.terms or [], [] %}
    {% set columns = terms | map(attribute='parsed_column') | select | list %}
    {% for column in columns %}
        {% do misfits.append('(%s is not null and %s is null)' % (seqab.read_name(column), seqab.read_plain_number(column))) %}
    {% endfor %}
    {# A cell matters only if the rest of the filter does not decide the row. #}
    {% set filter = '((%s) is null and (%s))' % (side.filter, misfits | unique(case_sensitive=true) | join(' or ')) %}
    {{ return({
        prefix ~ 'misfit_name': seqab.count_rows(dict(side, filter=filter, number=columns[0]), input, type, selections) if columns else none,
        prefix ~ 'ordered_digits': terms | map(attribute='ordered_digits') | select | first | default(none),
        prefix ~ 'backslash_pattern': terms | map(attribute='backslash_pattern') | select | first | default(none),
        prefix ~ 'was_compared_otherwise': terms | selectattr('was_compared_otherwise') | list | length > 0,
    }) }}
{% endmacro %}


{# The name of the rows that both a funnel's step and the `earlier` one read, or none if there can be none. #}
{% macro overlap_name(side, earlier, input, type, selections) %}
    {% set are_exclusive = side.equality and earlier.equality and side.equality[0] == earlier.equality[0] and side.equality != earlier.equality %}
    {% if are_exclusive or (side.source, side.event_name) != (earlier.source, earlier.event_name) %}{{ return(none) }}{% endif %}
    {% set filter = [side.filter, earlier.filter] | select | unique(case_sensitive=true) | join(' and ') %}
    {{ return(seqab.count_rows(dict(side, filter=filter or none, number=none), input, type, selections)) }}
{% endmacro %}


{# Adds a selection that is only counted, and gives its name. #}
{% macro count_rows(side, input, type, selections) %}
    {% set rows = dict(side.number and {'number': side.number} or {}, spelling=side.filter) %}
    {% for name in ['source', 'event_name', 'filter', 'precision'] %}{% do rows.update({name: side.get(name)}) %}{% endfor %}
    {{ return(seqab.add_selection(rows, input, type, selections)) }}
{% endmacro %}
