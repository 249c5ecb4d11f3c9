{#
  Incremental state is append-only. Each run is a numbered batch that adds rows to every state table,
  and counts only once it has added its rows to the ledger, last. So a killed run changes nothing.
#}

{% macro state_format_version() %}{{ return(3) }}{% endmacro %}

{% macro keeps_state() %}{{ return(seqab.setting('incremental')) }}{% endmacro %}

{# Whether this command reads the state, and writes it if it builds. #}
{% macro uses_state() %}{{ return(execute and seqab.keeps_state() and not seqab.is_rehearsal()) }}{% endmacro %}


{#
  This run's batch. What happened before `read_from_us` is in the state, or none if the run starts
  afresh. What happens before `settled_us` is too old to change, and goes into the state now.
#}
{% macro batch() %}
    {% if not seqab.uses_state() %}
        {{ return(seqab.batch_after(none)) }}
    {% endif %}
    {% do seqab.check_run_is_whole() %}
    {# Read once, and only after seqab_int_run has shut out any earlier run that is still going. #}
    {% set memory = seqab.memory() %}
    {% if 'batch' not in memory %}
        {% do memory.update({'batch': seqab.batch_after(seqab.last_commit(seqab.state_table('ledger')))}) %}
    {% endif %}
    {{ return(memory.batch) }}
{% endmacro %}


{% macro batch_after(last) %}
    {% set day, lookback = seqab.day_us(), seqab.setting('lookback_days') * seqab.day_us() %}
    {% set as_of_us = seqab.as_of_us() %}
    {% set is_whole = last and none not in seqab.state_tables() %}
    {% set can_resume = is_whole
        and not seqab.is_full_refresh()
        and last.as_of_us <= as_of_us
        and last.settled_us <= last.as_of_us - lookback %}
    {{ return({
        'id': last.batch_id + 1 if last else 1,
        'read_from_us': last.settled_us if can_resume else none,
        'stored_until_us': last.settled_us if is_whole else none,
        'settled_us': (as_of_us - lookback) // day * day,
        'spellings': last.spellings if last else {},
    }) }}
{% endmacro %}


{# The batch as if it went on from the state. Archives outlive a full refresh, so it too must examine them. #}
{% macro resumed_batch() %}
    {% set batch = seqab.batch() %}
    {{ return(dict(batch, read_from_us=batch.stored_until_us)) }}
{% endmacro %}


{# +full_refresh: false protects the state from the flag. True would mean keeping none, so it is not obeyed. #}
{% macro is_full_refresh() %}
    {{ return(flags.FULL_REFRESH and seqab.own_model('seqab_state_ledger').config.full_refresh is not false) }}
{% endmacro %}


{# A batch made of some of today's tables and some of yesterday's would count events twice. #}
{% macro check_run_is_whole() %}
    {% if seqab.is_building() %}
        {% set ancestors = [model.unique_id] %}
        {# The list grows as the loop walks it. #}
        {% for id in ancestors %}
            {% set node = graph.nodes[id] %}
            {% if id != model.unique_id and node.config.materialized != 'ephemeral' and not seqab.has_built(node.name) %}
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
