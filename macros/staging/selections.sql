{#
  A selection is the rows of one input that pass one filter, with one id column and one value column. Staging gives
  each a short event name of its own, so later stages read it like any other event. The name is a hash of all that
  defines the rows, so metrics that select alike share it, and an edit to one metric renames no other's rows.
#}

{# The column of this name, or an `error`: a clause that names the nearest one. #}
{% macro find_column(name, columns) %}
    {% set column = columns.get(name | trim | lower) %}
    {% set outer = column or columns.get((name | trim | lower).split('.')[0]) %}
    {% if outer and outer.is_struct %}
        {{ return({'code': 'invalid_value', 'error': 'cannot read the column "' ~ outer.name ~ '", which is a struct.'
            ~ ' Select the field that you need as a column of its model.'}) }}
    {% elif not column %}
        {{ return({'code': 'missing_column', 'error': 'needs a column "' ~ name | truncate(80) ~ '", which its input does not'
            ~ ' have. The nearest is "' ~ columns[seqab.nearest_name(name | lower, columns)].name ~ '".'}) }}
    {% elif '${' in column.name %}
        {# Spark would substitute it, even inside quotes. #}
        {{ return({'code': 'missing_column', 'error': 'cannot use the column "' ~ column.name ~ '". Rename it in its model.'}) }}
    {% endif %}
    {{ return(column) }}
{% endmacro %}


{#
  What one `side` of a row of seqab_metrics reads: its `source`, and where they are set its `event_name`, `number`,
  `key`, `event_cap`, and its `filter` with the other fields of parse_filter. Or else a `code` and an `error`, which is a sentence.
#}
{% macro read_side(metric, side, inputs) %}
    {% set source = (metric[side ~ 'source'] or 'seqab_events') | lower %}
    {% if source not in inputs %}
        {{ return({'code': 'unknown_source', 'error': side ~ 'source "' ~ source | truncate(80) ~ '" is not in the var'
            ~ ' seqab_sources. Add it there, or correct it. The nearest is "' ~ seqab.nearest_name(source, inputs) ~ '".'}) }}
    {% endif %}
    {% set columns, is_events = inputs[source].columns, source == 'seqab_events' %}
    {% set found = {'source': source, 'event_name': (metric[side ~ 'event_name'] or metric.metric_id) if is_events else none} %}
    {% do found.update(precision=metric.event_precision) %}
    {% if not columns %}{{ return(found) }}{% endif %}

    {% if metric[side ~ 'filter'] %}
        {% set filter = seqab.parse_filter(metric[side ~ 'filter'], columns) %}
        {% if filter.error %}
            {{ return({'code': filter.code or 'invalid_filter', 'error': side ~ 'filter ' ~ filter.error}) }}
        {% endif %}
        {% do found.update(filter=filter.sql, spelling=filter.spelling, equality=filter.equality, terms=filter.terms) %}
    {% endif %}

    {% set aggregation = metric[side ~ 'aggregation'] %}
    {% set reads = seqab.aggregations().get(aggregation, {}).reads %}
    {% set name = metric[side ~ 'value_column'] or 'event_value' %}
    {% set event_cap = metric.event_cap | float if metric.event_cap is not none and reads == 'number' and not side else none %}
    {% if not reads or (is_events and reads == 'number' and name | lower == 'event_value' and event_cap is none and not found.filter) %}
        {{ return(found) }}
    {% endif %}
    {% set column = seqab.find_column(name, columns) %}
    {% if column.error %}
        {{ return(dict(column, error=side ~ 'aggregation ' ~ aggregation ~ ' ' ~ column.error ~ ' Name the right one in ' ~ side ~ 'value_column.')) }}
    {% elif reads == 'number' and seqab.is_time_type(column.kind) %}
        {{ return({'code': 'invalid_value', 'error': side ~ 'value_column "' ~ column.name ~ '" holds times, and ' ~ aggregation
            ~ ' needs numbers. Name another column, or compute a number in its model.'}) }}
    {% endif %}
    {% do found.update({reads: column, 'event_cap': event_cap}) %}
    {{ return(found) }}
{% endmacro %}


{# Both sides of a metric. In a sum per event, the count takes the sum's selection, so that a bad value can leave both. #}
{% macro read_sides(metric, inputs) %}
    {% set sides = {'': seqab.read_side(metric, '', inputs)} %}
    {% if metric.denominator_event_name or metric.denominator_source %}
        {% do sides.update({'denominator_': seqab.read_side(metric, 'denominator_', inputs)}) %}
        {% for side, other in [('', 'denominator_'), ('denominator_', '')] %}
            {% set own, valued = sides[side], sides[other] %}
            {% if valued.number and not own.error and not seqab.aggregations().get(metric[side ~ 'aggregation'], {}).reads
                and (own.source, own.event_name, own.get('filter')) == (valued.source, valued.event_name, valued.get('filter')) %}
                {% do sides.update({side: valued}) %}
            {% endif %}
        {% endfor %}
    {% endif %}
    {{ return(sides) }}
{% endmacro %}


{# A side with the `ids` and the `routes` that it is read by, and its `name`. Events that need no selection keep their own. #}
{% macro selection(side, input, ids, routes=[]) %}
    {% if side.event_name and not (side.filter or side.number or side.key) %}
        {{ return(dict(side, name=side.event_name, is_plain=true)) }}
    {% endif %}
    {% set definition = [
        seqab.unquoted(seqab.without_database(input.name)), ids | map(attribute='name') | list, input.time.name,
        input.time.kind == 'date', side.get('event_name'), side.get('spelling'), side.get('event_cap'),
        side.get('number', {}).get('name'), side.get('key', {}).get('name'),
    ] + ([seqab.routes_definition(routes), side.get('precision')] if routes else []) %}
    {#- Up to 12 characters, DuckDB compares and hashes a text as fast as a number. #}
    {{ return(dict(side, ids=ids, routes=routes, name='#' ~ local_md5(tojson(definition))[:11])) }}
{% endmacro %}


{# Adds a side's selection for one unit `type` to `selections`, and gives its name. #}
{% macro add_selection(side, input, type, selections) %}
    {% set ids = [input.ids.get('') or input.ids.get(type)] | select | list %}
    {% set selection = seqab.selection(side, input, ids, input.routes.get(type, [])) %}
    {% if not selection.is_plain %}{% do selections.setdefault(selection.name, selection) %}{% endif %}
    {{ return(selection.name) }}
{% endmacro %}


{# By the name of a selection with no value, that of one which has the same rows with a value. #}
{% macro shared_names(selections, inputs) %}
    {% set names = {} %}
    {% for valued in selections.values() if valued.number %}
        {% set bare = seqab.selection(dict(valued, number={}, event_cap=none), inputs[valued.source], valued.ids, valued.routes) %}
        {% if not bare.is_plain %}{% do names.setdefault(bare.name, valued.name) %}{% endif %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# All of a source's rows. Their times are what the warnings and the guess at days go by, whatever the filters. #}
{% macro whole_source(name, input) %}
    {{ return(seqab.selection({'source': name}, input, input.ids.values() | list)) }}
{% endmacro %}


{# The event names that some metric reads, with and without its filter, and those that are counted for a warning. #}
{% macro read_names(sides) %}
    {{ return(
        seqab.query(sides, 'select event_name, unfiltered_name, misfit_name, overlap_name from ' ~ sides)
        | map('list') | sum(start=[]) | select | unique(case_sensitive=true) | sort(case_sensitive=true)
    ) }}
{% endmacro %}
