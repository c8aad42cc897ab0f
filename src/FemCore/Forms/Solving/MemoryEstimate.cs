namespace FemCore;

/// <summary>A lower bound on the memory of a solve, from the counts of a mesh alone. Its constants give about half of
/// the peak that is measured on squares, strips and rings, so that no problem that fits is refused.</summary>
internal static class MemoryEstimate
{
    // The unknowns' numbering and the vectors of a correction.
    private const double BytesPerDof = 90;

    // A place for each entry of each local matrix, and about one column and value for every three of them.
    private const double BytesPerLocalEntry = 8;

    // Nested dissection fills in about (c s²) entries for each cell and level, where s unknowns separate the two sides
    // of an edge.
    private const double FillPerLevel = 3;

    public static double Of(Mesh mesh, int degree, Form form, LinearSolver solver)
    {
        double cells = mesh.Cells.Count;
        var couplesCells = form.InteriorFacets is not null;
        var triangles = form.Kind == MatrixKind.General ? 2 : 1;
        var nodes = (degree + 1) * (degree + 2) / 2;
        var facetNodes = couplesCells ? 2 * nodes - degree - 1 : 0;
        var localEntries = triangles * cells * (nodes * nodes + facetNodes * facetNodes) / 2;

        // A thin strip has few levels however long it is.
        var boundaryFacets = 2.0 * mesh.Facets.Count - 3 * cells;
        var width = Math.Min(2 * cells / Math.Max(boundaryFacets, 1), Math.Sqrt(cells / 2));
        var levels = Math.Max(0, Math.Log2(width) - 2);
        var separator = couplesCells ? 2 * degree : degree;
        var fill = triangles * FillPerLevel * separator * separator * cells * levels;

        var shared = BytesPerLocalEntry * localEntries + solver.BytesPerEntry * fill;
        return BytesPerDof * cells * degree * degree / 2 + shared / solver.Processes.Count;
    }
}
