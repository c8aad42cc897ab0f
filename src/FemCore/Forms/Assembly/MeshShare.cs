namespace FemCore;

/// <summary>
/// The cells at which one process's forms are called: those that it assembles, and their neighbours. A coefficient that
/// is sampled ahead of a form is needed on these alone. Immutable.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MeshShare
{
    private readonly Mesh mesh;
    private readonly ProcessGroup processes;
    private readonly int[] cells;

    /// <summary>Finds this process's share. A process that is alone has all cells.</summary>
    public MeshShare(Mesh mesh, ProcessGroup processes)
    {
        this.mesh = mesh;
        this.processes = processes;
        cells = [.. Enumerable.Range(0, mesh.Cells.Count)];
        if (processes.Count == 1)
            return;
        var isNeeded = new bool[cells.Length];
        foreach (var cell in mesh.Geometry.SpatialOrder.AsSpan(processes.ShareOf(cells.Length)))
        {
            isNeeded[cell] = true;
            foreach (var twin in mesh.Topology.Twins.AsSpan(3 * cell, 3))
                isNeeded[twin < 0 ? cell : twin / 3] = true;
        }

        cells = Array.FindAll(cells, cell => isNeeded[cell]);
    }

    /// <summary>Their indices in the mesh, in rising order.</summary>
    public ReadOnlySpan<int> Cells => cells;

    /// <summary>
    /// Visits the same reference points in each of the cells, as <see cref="Sampling.ForEachPoint"/> does in all. Every
    /// process must call it, and if a visit throws in one, all throw.
    /// </summary>
    public void ForEachPoint(IEnumerable<Vector2D> referencePoints, Action<MeshPoint> visit) =>
        processes.FailTogether(() => Sampling.Visit(mesh, cells, referencePoints, visit));

    /// <summary>The same with one visit to each cell, which itself moves the point among the cell's.</summary>
    internal void ForEachCell(IEnumerable<Vector2D> referencePoints, Action<MeshPoint> visit) =>
        processes.FailTogether(() => Sampling.Visit(mesh, cells, referencePoints, visit, visitsPerCell: 1));
}
