from spawnest.pipeline.store.seasons import file_name

INDICES = {file_name(entry.name): entry for entry in settings.indices}
OF_INDICES = settings.model_dump(include={"assumptions", "decisions", "expansion", "decline", "level", "seed", "template"})
INDEX_PAGES = expand("results/index/{index}/report.html", index=INDICES)


rule make_index:
    """Make a table of streams by years, fill its gaps, add it up, and write its summary."""
    input:
        lambda wildcards: index_inputs(INDICES[wildcards.index]),
    output:
        table=reported("results/index/{index}/index.csv", "index", "Indices"),
        workbook="results/index/{index}/index.xlsx",
        document=reported("results/index/{index}/report.docx", "index", "Indices"),
        page="results/index/{index}/report.html",
        warnings="results/index/{index}/warnings.txt",
    log:
        "logs/make_index/{index}.log",
    params:
        entry=lambda wildcards: INDICES[wildcards.index].model_dump(),
        settings=OF_INDICES,
        files=lambda wildcards: contents_of([INDICES[wildcards.index]]),
        template=TEMPLATE,
    localrule: True
    retries: 0
    script:
        "../scripts/make_index.py"
