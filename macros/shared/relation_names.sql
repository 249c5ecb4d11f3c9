{# For DuckDB the database is only the file's name, which may change. #}
{% macro without_database(relation) %}
    {{ return(modules.re.sub('^"[^"]+"[.](?="[^"]+"[.])', '', relation)) }}
{% endmacro %}


{% macro unquoted(relation) %}
    {% set bare = modules.re.sub('["`]', '', relation) %}
    {% set is_full_name = modules.re.fullmatch('[\\w-]+[.]\\w+[.]\\w+', bare) and seqab.engine().has_databases %}
    {{ return(bare.split('.', 1)[1] if is_full_name else bare) }}
{% endmacro %}
