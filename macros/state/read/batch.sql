{#
  Incremental state is append-only. Each run is a numbered batch that adds rows to every state table,
  and counts only once it has added its rows to the ledger, last. So a killed run changes nothing.
#}

{% macro state_format_version() %}{{ return(4) }}{% endmacro %}

{# Whether this command reads the state, and writes it if it builds. #}
{% macro uses_state() %}{{ return(execute and seqab.keeps_state() and not seqab.is_rehearsal()) }}{% endmacro %}


{# The row of seqab_int_batch. Before any run has built that, it is a first batch. #}
{% macro batch() %}
    {% if seqab.is_building() and model.name.startswith('seqab_state_') %}{% do seqab.check_state_is_appended(model) %}{% endif %}
    {% if seqab.uses_state() %}{% do seqab.check_run_is_whole() %}{% endif %}
    {% set table, batch = seqab.own_table('seqab_int_batch') if seqab.uses_state() else none, seqab.batch_after(none) %}
    {% for row in (seqab.query(table, 'select * from ' ~ table) if table else []) %}
        {% for name, value in row.dict().items() %}{% do batch.update({name: value | int if value is number else value}) %}{% endfor %}
    {% endfor %}
    {{ return(batch) }}
{% endmacro %}


{% macro batch_after(last) %}
    {% set day, as_of_us = seqab.day_us(), seqab.as_of_us() %}
    {% set lookback = seqab.setting('lookback_days') * day %}
    {% set is_whole = last and seqab.has_all_state_tables() %}
    {% set can_resume = is_whole
        and not seqab.is_full_refresh()
        and last.as_of_us <= as_of_us
        and last.settled_us <= last.as_of_us - lookback %}
    {{ return({
        'batch_id': last.batch_id + 1 if last else 1,
        'read_from_us': last.settled_us if can_resume else none,
        'stored_until_us': last.settled_us if is_whole else none,
        'settled_us': (as_of_us - lookback) // day * day,
        'exposures_name': last.get('exposures') if last else none,
        'events_name': last.get('events') if last else none,
    }) }}
{% endmacro %}


{# +full_refresh: false protects the state from the flag. True would mean keeping none, so it is not obeyed. #}
{% macro is_full_refresh() %}
    {{ return(flags.FULL_REFRESH and seqab.own_model('seqab_state_ledger').config.full_refresh is not false) }}
{% endmacro %}


{# A batch made of some of today's tables and some of yesterday's would count events twice. #}
{% macro check_run_is_whole() %}
    {% if seqab.is_building() and ('whole', model.name) not in seqab.cache() %}
        {% set ancestors = [model.unique_id] %}
        {# The list grows as the loop walks it. #}
        {% for id in ancestors %}
            {% set node = graph.nodes[id] %}
            {% if id != model.unique_id and node.config.materialized != 'ephemeral' and not seqab.is_in_run(node.name) %}
                {% do seqab.stop(
                    'an incremental run must build the package from its start, and this one leaves out '
                    ~ node.name ~ '. Run dbt run --select package:seqab.'
                ) %}
            {% endif %}
            {% for parent in node.depends_on.nodes if parent.startswith('model.seqab.') and parent not in ancestors %}
                {% do ancestors.append(parent) %}
            {% endfor %}
        {% endfor %}
        {% do seqab.cache().update({('whole', model.name): true}) %}
    {% endif %}
{% endmacro %}
