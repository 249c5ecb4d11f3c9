{#
  Incremental state is append-only. Each run is a numbered batch that adds rows to every state table,
  and counts only once it has added its rows to the ledger, last. So a killed run changes nothing.
#}

{% macro state_format_version() %}{{ return(1) }}{% endmacro %}

{% macro keeps_state() %}{{ return(seqab.setting('incremental')) }}{% endmacro %}


{#
  This run's batch. What happened before `read_from_us` is in the state, or none if the run starts
  afresh. What happens before `settled_us` is too old to change, and goes into the state now.
#}
{% macro batch() %}
    {% set day, lookback = seqab.day_us(), seqab.setting('lookback_days') * seqab.day_us() %}
    {% set as_of_us = seqab.as_of_us() %}
    {% set batch = {'id': 1, 'read_from_us': none, 'settled_us': (as_of_us - lookback) // day * day} %}
    {% if not execute or not seqab.keeps_state() %}
        {{ return(batch) }}
    {% endif %}
    {% do seqab.check_run_is_whole() %}

    {% set ledger = seqab.state_table('ledger') %}
    {% set rows = run_query(
        'select batch_id, format_version, as_of_us, settled_us from ' ~ ledger ~ ' order by batch_id desc limit 1'
    ).rows if ledger else [] %}
    {% for last in rows %}
        {% if last[1] > seqab.state_format_version() %}
            {% do seqab.stop(
                ledger ~ ' holds state of format ' ~ last[1] ~ ', and this release reads up to format '
                ~ seqab.state_format_version() ~ '. Upgrade seqab, or set seqab_incremental to false.'
            ) %}
        {% endif %}
        {% set settled_us = last[3] | int %}
        {% set can_resume = not flags.FULL_REFRESH
            and last[2] <= as_of_us
            and settled_us <= last[2] - lookback
            and none not in seqab.state_tables() %}
        {% do batch.update({'id': last[0] | int + 1, 'read_from_us': settled_us if can_resume else none}) %}
    {% endfor %}
    {{ return(batch) }}
{% endmacro %}


{# A batch made of some of today's tables and some of yesterday's would count events twice. #}
{% macro check_run_is_whole() %}
    {% if seqab.is_building() %}
        {% if flags.EMPTY or flags.SAMPLE %}
            {% do seqab.stop('--empty and --sample would spoil the state. Set seqab_incremental to false for them.') %}
        {% endif %}
        {% set ancestors = [model.unique_id] %}
        {# The list grows as the loop walks it. #}
        {% for id in ancestors %}
            {% set node = graph.nodes[id] %}
            {% if node.config.materialized != 'ephemeral' and id not in selected_resources %}
                {% do seqab.stop(
                    'an incremental run must build the package from its start, and this one leaves out '
                    ~ node.name ~ '. Run dbt run --select package:seqab.'
                ) %}
            {% endif %}
            {% for parent in node.depends_on.nodes if parent.startswith('model.seqab.') %}
                {% if parent not in ancestors %}{% do ancestors.append(parent) %}{% endif %}
            {% endfor %}
        {% endfor %}
    {% endif %}
{% endmacro %}
