namespace FemCore;

/// <summary>Integrals and tables of quantities that are evaluated in batches of cells, on all threads.</summary>
internal static class BatchIntegrals
{
    /// <summary>The integral over all cells, by the quadrature of a degree.</summary>
    public static double IntegrateInBatches(this Mesh mesh, int degree, Func<BatchPoint, Lanes> integrand)
    {
        var sums = new double[mesh.Cells.Count / Sampling.CellsPerBlock + 1];
        ForEachBatch(mesh, degree, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (batch) =>
        {
            Lanes sum = 0;
            for (var point = 0; point < batch.PointCount; point++)
            {
                batch.Index = point;
                sum += batch.Weight(point) * integrand(batch.Sides[0]);
            }

            for (var lane = 0; lane < batch.Count; lane++)
                sums[batch.Items[0] / Sampling.CellsPerBlock] += double.IsFinite(sum[lane]) ? sum[lane] : Refuse(mesh, batch.Items[lane]);
        });
        return sums.Sum();
    }

    /// <summary>A quantity at each point of the quadrature of a degree, cell after cell.</summary>
    public static double[] Tabulate(this Mesh mesh, int degree, Func<BatchPoint, Lanes> quantity)
    {
        var count = Quadrature.OnTriangle(degree).Points.Count;
        var table = GC.AllocateUninitializedArray<double>(checked(mesh.Cells.Count * count));
        ForEachBatch(mesh, degree, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (batch) =>
        {
            for (var point = 0; point < count; point++)
            {
                batch.Index = point;
                var values = quantity(batch.Sides[0]);
                for (var lane = 0; lane < batch.Count; lane++)
                    table[batch.Items[lane] * count + point] = values[lane];
            }
        });
        return table;
    }

    private static double Refuse(Mesh mesh, int cell) =>
        throw new ArithmeticException($"The integrand is not finite near {mesh.Geometry.Centroid(cell)}.");

    private static void ForEachBatch(Mesh mesh, int degree, Action<Batch> visit) =>
        Parallelism.For(mesh.Cells.Count, Sampling.CellsPerBlock, () => Batch.InCells(mesh, degree), (batch, start, end) =>
        {
            Span<int> cells = stackalloc int[Lanes.Count];
            for (var first = start; first < end; first += cells.Length)
            {
                for (var lane = 0; lane < cells.Length; lane++)
                    cells[lane] = first + lane;
                batch.MoveTo(cells[..Math.Min(cells.Length, end - first)]);
                visit(batch);
            }
        });
}
