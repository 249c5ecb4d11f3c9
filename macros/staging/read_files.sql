{#
  For users' own models on DuckDB: the files at `place` in the project, as a relation. docs/files.md has the
  arguments. The Python package works out how the files are written, and keeps a typed copy under the target path.
#}
{% macro read_files(place) %}
    {% set arguments = kwargs %}
    {% if not execute %}{{ return('') }}{% endif %}
    {% if not seqab.engine().runs_python %}
        {% do seqab.stop('read_files needs DuckDB. Load the file into your warehouse, and select from that table.') %}
    {% endif %}
    {% do seqab.check_plugin() %}

    {% set request = tojson({
        'place': place,
        'arguments': arguments,
        'project': invocation_args_dict.get('project_dir'),
        'target': invocation_args_dict.get('target_path') or 'target',
    }) %}
    {% set answer = fromjson(run_query('select seqab_read_files(' ~ seqab.literal(request) ~ ')').rows[0][0]) %}
    {% if answer.error %}{% do seqab.stop(seqab.printable(answer.error)) %}{% endif %}
    {% for note in answer.notes %}{% do log('seqab: ' ~ seqab.printable(note), info=true) %}{% endfor %}
    {{ return(answer.relation) }}
{% endmacro %}
