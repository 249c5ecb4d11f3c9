{% macro default_rho_squared() %}{{ return(seqab.as_double("'" ~ 10 ** -2.8 ~ "'")) }}{% endmacro %}
