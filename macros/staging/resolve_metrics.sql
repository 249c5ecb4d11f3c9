{# What the rows of seqab_metrics read. It is worked out here, and not in SQL, because it becomes SQL. #}

{% macro max_funnel_depth() %}{{ return(20) }}{% endmacro %}


{#
  `selections` has every selection by its name. `rows` has a row for each metric that uses one or is in a funnel, or
  if its sources have several ids, one for each unit type. `depth` is the most steps that come before any metric.
#}
{% macro resolve_metrics(config, inputs, exposures) %}
    {% if not (config.columns and exposures.columns) %}
        {{ return({'selections': {}, 'rows': [], 'depth': 0}) }}
    {% elif 'metrics' in seqab.memory() %}
        {{ return(seqab.memory().metrics) }}
    {% endif %}

    {% set metrics, selections, rows, depths = {}, {}, [], [0] %}
    {% set fetched = seqab.fetch_metrics(config) %}
    {% set is_plain = inputs | length == 1 and inputs.seqab_events.columns and seqab.are_plain(fetched) %}
    {% for metric in fetched if not is_plain %}
        {% do metrics.update({metric.metric_id: dict(metric, sides=seqab.read_sides(metric, inputs))}) %}
    {% endfor %}
    {% for name, input in inputs.items() if name != 'seqab_events' and input.columns %}
        {% set whole = seqab.whole_source(name, input) %}
        {% do selections.setdefault(whole.name, dict(whole, counted_as='source ' ~ name)) %}
    {% endfor %}

    {% for metric in metrics.values() %}
        {% set funnel = seqab.earlier_steps(metric, metrics) %}
        {% set problem = (metric.sides.values() | list + [funnel]) | selectattr('error') | first %}
        {% if problem %}
            {% do rows.append({'metric_id': metric.metric_id, 'error_code': problem.code, 'error': problem.error}) %}
        {% else %}
            {% do rows.extend(seqab.resolve_metric(metric, funnel.steps, inputs, selections)) %}
            {% do depths.append(funnel.steps | length) %}
        {% endif %}
    {% endfor %}
    {% do seqab.memory().update(metrics={'selections': selections, 'rows': rows, 'depth': depths | max}) %}
    {{ return(seqab.memory().metrics) }}
{% endmacro %}


{% macro fetch_metrics(config) %}
    {% set names = ['metric_id', 'after_metric', 'event_cap', 'delay_hours', 'window_hours', 'event_precision'] %}
    {% for side in ['', 'denominator_'] %}
        {% for name in ['event_name', 'source', 'value_column', 'filter', 'aggregation'] %}{% do names.append(side ~ name) %}{% endfor %}
    {% endfor %}
    {% set columns = {} %}
    {% for name in names if name in config.columns %}{% do columns.update({name: config.known_columns[name]}) %}{% endfor %}
    {% set relation = seqab.ephemeral_columns_table('metrics') if '__dbt__cte__' in config.name else config.relation %}
    {% set cells = seqab.read_config(dict(config, relation=relation, known_columns=columns)) %}

    {% set defaults, metrics = {}, [] %}
    {% for name in names %}{% do defaults.update({name: config.known_columns[name].get('default')}) %}{% endfor %}
    {% for row in run_query('select * from (' ~ cells ~ ') as metrics where metric_id is not null order by metric_id') %}
        {% do metrics.append(dict(defaults, **row.dict())) %}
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


{# The `steps` that come before a metric, from the nearest back. Or else a `code` and an `error`. #}
{% macro earlier_steps(metric, metrics) %}
    {% set chain = [metric] %}
    {# The list grows as the loop walks it. #}
    {% for step in chain if step.after_metric %}
        {% set name, names = step.after_metric, chain | map(attribute='metric_id') | list %}
        {% if name in names %}
            {{ return({'code': 'invalid_funnel', 'error': 'its funnel loops: "' ~ (names + [name]) | join('" comes after "')
                ~ '". Empty the after_metric of the first step.'}) }}
        {% elif name not in metrics and step.metric_id == metric.metric_id %}
            {{ return({'code': 'unknown_metric', 'error': 'after_metric "' ~ name | truncate(80) ~ '" is not in seqab_metrics.'
                ~ ' Add it there, or correct it. The nearest is "' ~ seqab.nearest_name(name, metrics) ~ '".'}) }}
        {% elif chain | length > seqab.max_funnel_depth() %}
            {{ return({'code': 'invalid_funnel', 'error': 'over ' ~ seqab.max_funnel_depth() ~ ' steps come before it. Leave some out.'}) }}
        {% elif name in metrics %}
            {% do chain.append(metrics[name]) %}
        {% endif %}
    {% endfor %}
    {{ return({'steps': chain[1:]}) }}
{% endmacro %}


{# The metric's rows. Its selections are added to `selections`. An earlier step is one more side, `step_<n>_`. #}
{% macro resolve_metric(metric, steps, inputs, selections) %}
    {% set sides, row = dict(metric.sides), {'metric_id': metric.metric_id} %}
    {% for step in steps %}
        {% set side = 'step_' ~ loop.index ~ '_' %}
        {% if not step.sides[''].error %}{% do sides.update({side: step.sides['']}) %}{% endif %}
        {% for name in ['metric_id', 'delay_hours', 'window_hours', 'event_precision'] %}
            {% do row.update({side ~ name: step[name]}) %}
        {% endfor %}
    {% endfor %}

    {# An experiment whose unit_type no source knows takes the row of ''. #}
    {% set has_types = [] %}
    {% for side in sides.values() if '' not in inputs[side.source].ids %}{% do has_types.append(true) %}{% endfor %}
    {% set rows = [] %}
    {% for type in [''] + (seqab.unit_types() if has_types else []) %}
        {% set own = dict(row, unit_type=type if has_types else none) %}
        {% for prefix, side in sides.items() %}
            {% do own.update(seqab.resolve_side(prefix, side, inputs[side.source], type, selections)) %}
        {% endfor %}
        {% do rows.append(own) %}
    {% endfor %}
    {% set is_plain = rows[0].keys() | sort | list == ['metric_id', 'unit_type'] %}
    {{ return([] if is_plain else rows) }}
{% endmacro %}


{% macro resolve_side(prefix, side, input, type, selections) %}
    {% set ids = input.ids.get('') or input.ids.get(type) %}
    {% if not input.columns %}
        {{ return({'pair_error_code': 'no_source', 'pair_error': 'it reads seqab_events, which is not set. Give it a source from seqab_sources.'}) }}
    {% elif not ids %}
        {{ return({'pair_error_code': 'no_unit_type', 'pair_error': 'its source "' ~ side.source ~ '" has ids only for the unit_type "'
            ~ input.ids | join('" or "') ~ '". Set the experiment\'s unit_type to that, or add its type to the source\'s unit_id.'}) }}
    {% endif %}
    {% set selection = seqab.selection(side, input, [ids]) %}
    {% if not selection.is_plain %}
        {% do selections.setdefault(selection.name, selection) %}
    {% elif not prefix.startswith('step_') %}
        {{ return({}) }}
    {% endif %}
    {{ return({
        prefix ~ 'event_name': selection.name,
        prefix ~ 'origin': side.event_name or seqab.whole_source(side.source, input).name,
        prefix ~ 'source': none if side.event_name else side.source,
        prefix ~ 'time_kind': none if side.event_name else seqab.as_time_kind(input.time.kind),
    }) }}
{% endmacro %}
