{#
  A fast path for DuckDB: seqab_int_units as a view, so that a daily run need not copy every stored unit. Each reader
  must find the same units in it. So it joins only tables, and is read before the ledger deletes any stored unit.
#}
{% macro may_view_units() %}{{ return(seqab.keeps_state() and seqab.engine().get('has_fast_paths', false)) }}{% endmacro %}


{# The materialization of a model that reads that view, and would otherwise be read after the ledger. #}
{% macro units_reader() %}{{ return(seqab.internal('table') if seqab.may_view_units() else seqab.cte_or_table()) }}{% endmacro %}


{# With text ids or more to join, one copy is quicker than several reads. #}
{% macro units_relation_type() %}
    {% set features = seqab.features(seqab.own_table('seqab_int_features')) %}
    {% set joins_more = features.has_activation or features.has_strata or features.has_links
        or seqab.has_input('exclusions') or seqab.has_input('attributes') %}
    {% set has_integer_ids = seqab.kind_of(seqab.own_table('seqab_int_first_exposures'), 'unit_id') == 'integer' %}
    {{ return('view' if has_integer_ids and not joins_more else 'table') }}
{% endmacro %}
