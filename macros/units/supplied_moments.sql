{# Summaries supply moments, and so do the archives of frozen experiments. #}
{% macro has_supplied_moments() %}{{ return(seqab.has_summaries() or seqab.keeps_state()) }}{% endmacro %}
