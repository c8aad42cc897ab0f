namespace Geodynamics;

/// <summary>
/// Some quantities as their best linear fits in each cell, which are cheap to read at any place. Immutable.
/// </summary>
internal sealed class LinearPieces
{
    private const int MostQuantities = 4;

    private readonly int count;
    private readonly double[] atCorners;

    /// <summary>Fits up to four quantities, which are sampled together at the points of a quadrature.</summary>
    public LinearPieces(Mesh mesh, int quadratureDegree, int count, Action<MeshPoint, Span<double>> sample)
    {
        this.count = count;
        atCorners = new double[3 * count * mesh.Cells.Count];
        var rule = Quadrature.OnTriangle(quadratureDegree);
        mesh.ForEachPoint(rule.Points, point =>
        {
            Span<double> values = stackalloc double[MostQuantities];
            sample(point, values);
            var (x, y) = point.Reference;
            ReadOnlySpan<double> shares = [1 - x - y, x, y];

            // 12 λ − 3 is the basis that is dual to the barycentric coordinates λ.
            for (var corner = 0; corner < 3; corner++)
            {
                var weight = rule.Weights[point.Index] * (12 * shares[corner] - 3);
                for (var quantity = 0; quantity < count; quantity++)
                    atCorners[3 * (point.Cell * count + quantity) + corner] += weight * values[quantity];
            }
        });
    }

    public double this[Location at, int quantity = 0]
    {
        get
        {
            var corners = atCorners.AsSpan(3 * (at.Cell * count + quantity), 3);
            return corners[0] + at.Reference.X * (corners[1] - corners[0]) + at.Reference.Y * (corners[2] - corners[0]);
        }
    }

    public static LinearPieces Of(Mesh mesh, int quadratureDegree, Func<MeshPoint, double> quantity) =>
        new(mesh, quadratureDegree, 1, (point, values) => values[0] = quantity(point));

    public static LinearPieces Of(Mesh mesh, int quadratureDegree, Func<MeshPoint, Tensor2D> tensor) =>
        new(mesh, quadratureDegree, 4, (point, values) => (values[0], values[1], values[2], values[3]) = tensor(point));

    public Tensor2D Tensor(Location at) => new(this[at, 0], this[at, 1], this[at, 2], this[at, 3]);
}
