namespace Geodynamics;

/// <summary>
/// Least-squares planes through the values of each cell's tracers, which count by their masses. A bounded plane is flattened until each corner lies
/// within the values in the cells around it, as in the limiter of Kuzmin (2010). The planes lie over
/// the reference triangle, so that on a curved cell too a field that tracers have sampled comes back unchanged.
/// </summary>
internal sealed class LinearFit
{
    // Tracers whose covariance has less than this share of an even spread's determinant, area²/108, say nothing of a
    // slope.
    private const double LeastSpread = 0.02 / 108;

    private const double ReferenceArea = 0.5;

    private static readonly Vector2D[] Corners = [(0, 0), (1, 0), (0, 1)];

    private readonly Vector2D[] references;
    private readonly int[] cells;
    private readonly double[] masses;
    private readonly FunctionSpace space;
    private readonly FunctionSpace vertices;
    private readonly Vector2D[] centres;
    private readonly Tensor2D[] inverses;

    public LinearFit(Mesh mesh, Vector2D[] references, int[] cells, double[] masses)
    {
        this.masses = masses;
        this.references = references;
        this.cells = cells;
        space = FunctionSpace.Discontinuous(mesh, 1);
        vertices = FunctionSpace.Continuous(mesh, 1);
        centres = new Vector2D[mesh.Cells.Count];
        inverses = new Tensor2D[mesh.Cells.Count];
        var totals = new double[mesh.Cells.Count];
        for (var tracer = 0; tracer < cells.Length; tracer++)
        {
            var cell = cells[tracer];
            totals[cell] += masses[tracer];
            centres[cell] +=
                masses[tracer] > 0 ? masses[tracer] / totals[cell] * (references[tracer] - centres[cell]) : default;
        }

        for (var tracer = 0; tracer < cells.Length; tracer++)
        {
            var (x, y) = references[tracer] - centres[cells[tracer]];
            inverses[cells[tracer]] += masses[tracer] * new Tensor2D(y * y, -x * y, -x * y, x * x);
        }

        foreach (var (cell, adjugate) in inverses.Index())
        {
            var isSpread = adjugate.Determinant > LeastSpread * Math.Pow(totals[cell] * ReferenceArea, 2);
            inverses[cell] = isSpread ? 1 / adjugate.Determinant * adjugate : default;
        }
    }

    public Field Of(double[] values, double[] means, bool isBounded)
    {
        var moments = new Vector2D[means.Length];
        for (var tracer = 0; tracer < cells.Length; tracer++)
            moments[cells[tracer]] +=
                masses[tracer]
                * (values[tracer] - means[cells[tracer]])
                * (references[tracer] - centres[cells[tracer]]);

        var corners = new double[space.DofCount];
        for (var dof = 0; dof < corners.Length; dof++)
            corners[dof] =
                means[dof / 3] + (inverses[dof / 3] * moments[dof / 3]).Dot(Corners[dof % 3] - centres[dof / 3]);
        if (isBounded)
            Limit(corners, InCells(values, means));
        return new Field(space, corners);
    }

    private (double Low, double High)[] InCells(double[] values, double[] means)
    {
        var ranges = Array.ConvertAll(means, mean => (Low: mean, High: mean));
        for (var tracer = 0; tracer < cells.Length; tracer++)
            Widen(ref ranges[cells[tracer]], (values[tracer], values[tracer]));
        return ranges;
    }

    private static void Widen(ref (double Low, double High) range, (double Low, double High) other) =>
        range = (Math.Min(range.Low, other.Low), Math.Max(range.High, other.High));

    private void Limit(double[] corners, (double Low, double High)[] inCells)
    {
        var atVertices = new (double Low, double High)[vertices.DofCount];
        Array.Fill(atVertices, (double.PositiveInfinity, double.NegativeInfinity));
        for (var dof = 0; dof < corners.Length; dof++)
            Widen(ref atVertices[vertices.CellDofs(dof / 3)[dof % 3]], inCells[dof / 3]);

        for (var cell = 0; cell < inCells.Length; cell++)
        {
            var own = corners.AsSpan(3 * cell, 3);
            var mean = Math.Clamp((own[0] + own[1] + own[2]) / 3, inCells[cell].Low, inCells[cell].High);
            var share = 1.0;
            for (var corner = 0; corner < 3; corner++)
            {
                var (low, high) = atVertices[vertices.CellDofs(cell)[corner]];
                if (own[corner] != mean)
                    share = Math.Min(share, (Math.Clamp(own[corner], low, high) - mean) / (own[corner] - mean));
            }

            for (var corner = 0; corner < 3; corner++)
            {
                var (low, high) = atVertices[vertices.CellDofs(cell)[corner]];
                own[corner] = Math.Clamp(double.Lerp(mean, own[corner], share), low, high);
            }
        }
    }
}
