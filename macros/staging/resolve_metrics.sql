{# What the rows of seqab_metrics read. It is worked out here, and not in SQL, because it becomes SQL. #}

{% macro max_funnel_depth() %}{{ return(20) }}{% endmacro %}


{#
  `selections` has every selection by its name. `rows` has a row for each metric, or if its sources have several ids,
  one for each unit type in use. `funnels` has a row for each metric that comes before another.
#}
{% macro resolve_metrics(config, inputs, exposures) %}
    {% set found = {'selections': {}, 'rows': [], 'funnels': []} %}
    {% if not (config.columns and exposures.columns) %}
        {{ return(found) }}
    {% elif 'metrics' in seqab.cache() %}
        {{ return(seqab.cache().metrics) }}
    {% endif %}

    {% set fetched = seqab.fetch_metrics(config) %}
    {% set is_plain = inputs | length == 1 and inputs.seqab_events.columns and seqab.are_plain(fetched) %}
    {% if not is_plain %}{% do seqab.add_metrics(found, fetched, inputs) %}{% endif %}
    {% do seqab.cache().update(metrics=found) %}
    {{ return(found) }}
{% endmacro %}


{% macro add_metrics(found, fetched, inputs) %}
    {% set metrics = {} %}
    {% for metric in fetched %}
        {% do metrics.update({metric.metric_id: dict(metric, sides=seqab.read_sides(metric, inputs))}) %}
    {% endfor %}
    {% for name, input in inputs.items() if name != 'seqab_events' and input.columns %}
        {% set whole = seqab.whole_source(name, input) %}
        {% do input.update(whole_name=whole.name) %}
        {% do found.selections.setdefault(whole.name, dict(whole, counted_as='source ' ~ name)) %}
    {% endfor %}

    {% for id, metric in metrics.items() %}
        {% set funnel = seqab.earlier_metrics(metric, metrics) %}
        {% set problem = (metric.sides.values() | list + [funnel]) | selectattr('error') | first %}
        {% if problem %}
            {% do found.rows.append({'metric_id': id, 'error_code': problem.code, 'error': problem.error}) %}
        {% else %}
            {% do found.rows.extend(seqab.resolve_metric(metric, funnel.earlier, inputs, found.selections)) %}
            {% for earlier in funnel.earlier %}
                {% do found.funnels.append({'metric_id': id, 'funnel_level': loop.index, 'earlier_id': earlier.metric_id}) %}
            {% endfor %}
        {% endif %}
    {% endfor %}
    {% set shared_names = seqab.shared_names(found.selections, inputs) %}
    {% for row in found.rows if row.event_name and not row.denominator_event_name %}
        {% do row.update(shared_name=shared_names.get(row.event_name)) %}
    {% endfor %}
{% endmacro %}


{% macro fetch_metrics(config) %}
    {% set names = ['metric_id', 'after_metric', 'event_cap', 'event_precision'] %}
    {% for side in ['', 'denominator_'] %}
        {% for name in ['event_name', 'source', 'value_column', 'filter', 'aggregation'] %}{% do names.append(side ~ name) %}{% endfor %}
    {% endfor %}
    {% set columns = {} %}
    {% for name in names if name in config.columns %}{% do columns.update({name: config.known_columns[name]}) %}{% endfor %}
    {% set relation = seqab.stand_in('metrics', config.name) if seqab.is_ephemeral(config.name) else config.relation %}
    {% set cells = seqab.read_config(dict(config, relation=relation, known_columns=columns)) %}

    {% set defaults, metrics = {}, [] %}
    {% for name in names %}{% do defaults.update({name: config.known_columns[name].get('default')}) %}{% endfor %}
    {% for row in run_query('select * from (' ~ cells ~ ') as metrics where metric_id is not null order by ' ~ seqab.sortable('metric_id')) %}
        {% do metrics.append(dict(defaults, **seqab.fields(row))) %}
    {% endfor %}
    {{ return(metrics) }}
{% endmacro %}


{# Whether all of them read seqab_events as it is. Most of this file then need not even be compiled. #}
{% macro are_plain(metrics) %}
    {% set settings, aggregations = metrics | selectattr('after_metric') | list + metrics | rejectattr('event_cap', 'none') | list, [] %}
    {% for side in ['', 'denominator_'] %}
        {% for name in ['source', 'value_column', 'filter'] %}{% do settings.extend(metrics | selectattr(side ~ name)) %}{% endfor %}
        {% do aggregations.extend(metrics | map(attribute=side ~ 'aggregation')) %}
    {% endfor %}
    {% for name, aggregation in seqab.aggregations().items() if aggregation.reads == 'key' and name in aggregations %}
        {{ return(false) }}
    {% endfor %}
    {{ return(not settings) }}
{% endmacro %}


{# The `earlier` metrics of a metric's funnel, from the nearest back. Or else a `code` and an `error`. #}
{% macro earlier_metrics(metric, metrics) %}
    {% set chain = [metric] %}
    {# The list grows as the loop walks it. #}
    {% for link in chain if link.after_metric %}
        {% set name, names = link.after_metric, chain | map(attribute='metric_id') | list %}
        {% if name in names %}
            {{ return({'code': 'invalid_funnel', 'error': 'its funnel loops: "' ~ (names + [name]) | join('" comes after "')
                ~ '". Empty the after_metric of the first step.'}) }}
        {% elif name not in metrics and link.metric_id == metric.metric_id %}
            {{ return({'code': 'unknown_metric', 'error': 'after_metric "' ~ name | truncate(80) ~ '" is not in seqab_metrics.'
                ~ ' Add it there, or correct it. The nearest is "' ~ seqab.nearest_name(name, metrics) ~ '".'}) }}
        {% elif chain | length > seqab.max_funnel_depth() %}
            {{ return({'code': 'invalid_funnel', 'error': 'over ' ~ seqab.max_funnel_depth() ~ ' steps come before it. Leave some out.'}) }}
        {% elif name in metrics %}
            {% do chain.append(metrics[name]) %}
        {% endif %}
    {% endfor %}
    {{ return({'earlier': chain[1:]}) }}
{% endmacro %}


{# The metric's rows. Its selections are added to `selections`. The earlier metrics need ids of the same type. #}
{% macro resolve_metric(metric, earlier, inputs, selections) %}
    {% set sides, row = dict(metric.sides), {'metric_id': metric.metric_id, 'funnel_depth': earlier | length} %}
    {% for other in earlier if not other.sides[''].error %}{% do sides.update({'level_%d_' % loop.index: other.sides['']}) %}{% endfor %}

    {# An experiment whose unit_type no source knows takes the row of ''. #}
    {% set has_types = [] %}
    {% for side in sides.values() if '' not in inputs[side.source].ids %}{% do has_types.append(true) %}{% endfor %}
    {% set rows = [] %}
    {% for type in [''] + (inputs.seqab_events.unit_types if has_types else []) %}
        {% set own = dict(row, unit_type=type if has_types else none) %}
        {% for prefix, side in sides.items() %}
            {% do own.update(seqab.resolve_side(prefix, side, inputs[side.source], type, selections)) %}
        {% endfor %}
        {% if 'level_1_' in sides and not own.pair_error %}
            {% do own.update(overlap_name=seqab.overlap_name(sides[''], sides.level_1_, inputs[sides[''].source], type, selections)) %}
        {% endif %}
        {% do rows.append(own) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{% macro resolve_side(prefix, side, input, type, selections) %}
    {% set routes = input.routes.get(type, []) %}
    {% set wrong_table = routes | sum('tables', []) | selectattr('error') | first %}
    {% if not input.columns %}
        {{ return({'pair_error_code': 'no_source', 'pair_error': 'it reads seqab_events, which is not set. Give it a source from seqab_sources.'}) }}
    {% elif wrong_table %}
        {{ return({'pair_error_code': wrong_table.code, 'pair_error': wrong_table.error}) }}
    {% elif not (input.ids.get('') or input.ids.get(type) or routes) %}
        {{ return({'pair_error_code': 'no_unit_type', 'pair_error': 'its source "' ~ side.source ~ '" has ids only for the unit_type "'
            ~ input.ids | join('" or "') ~ '". Set the experiment\'s unit_type to that, add its type to the source\'s unit_id, or link'
            ~ ' the two in seqab_identities.'}) }}
    {% endif %}
    {% set name = seqab.add_selection(side, input, type, selections) %}
    {{ return(dict(seqab.filter_doubts(prefix, side, input, type, selections) if side.filter else {}, **{
        prefix ~ 'is_linked': routes | length > 0,
        prefix ~ 'is_linked_by_time': routes | selectattr('is_timed') | list | length > 0,
        prefix ~ 'is_single': side.number.is_single if side.number else none,
        prefix ~ 'event_name': name,
        prefix ~ 'unfiltered_name': side.event_name or input.whole_name,
        prefix ~ 'source': none if side.event_name else side.source,
        prefix ~ 'time_kind': seqab.as_time_kind(input.time.kind),
    })) }}
{% endmacro %}
