/* Times Traces' colour refinement. Reads int32s: n, m, the n degrees, the m neighbours. Prints seconds and cells. */
#include <nauty/traces.h>
#include <time.h>

int main(void) {
    int sizes[2], cells = 1, code;
    if (fread(sizes, sizeof(int), 2, stdin) != 2) return 1;
    size_t n = sizes[0], m = sizes[1];
    SG_DECL(graph);
    SG_ALLOC(graph, n, m, "malloc");
    graph.nv = n;
    graph.nde = m;
    if (fread(graph.d, sizeof(int), n, stdin) != n || fread(graph.e, sizeof(int), m, stdin) != m) return 1;
    int *lab = malloc(n * sizeof(int)), *ptn = malloc(n * sizeof(int));
    for (size_t node = 0, start = 0; node < n; start += graph.d[node++]) {
        graph.v[node] = start;
        lab[node] = node;
        ptn[node] = node + 1 < n;
    }
    DEFAULTOPTIONS_TRACES(options);
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    refine_tr(&graph, lab, ptn, &cells, &code, &options);
    clock_gettime(CLOCK_MONOTONIC, &after);
    printf("%f %d\n", after.tv_sec - before.tv_sec + 1e-9 * (after.tv_nsec - before.tv_nsec), cells);
    return 0;
}
