using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>
/// The polynomials of one degree on the <see cref="ReferenceTriangle"/>, with the basis in which each function is 1 at
/// its own node and 0 at the others. Immutable.
/// </summary>
public sealed class LagrangeElement
{
    internal const int MaximumDegree = 8;
    internal const int Kinds = 2 * (MaximumDegree + 1);

    private static readonly LagrangeElement?[] Known = new LagrangeElement[Kinds];

    private readonly Vector2D[] nodes;
    private readonly int[][] sideNodes;
    private int[][]? fromSides;
    private readonly double[] modalCoefficients;
    private BasisTable? nodalTable;

    private LagrangeElement(int degree, int kind, Vector2D[] nodes)
    {
        Degree = degree;
        Kind = kind;
        this.nodes = nodes;
        Nodes = nodes.AsReadOnly();
        sideNodes =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(side =>
                    degree == 0
                        ? Array.Empty<int>()
                        : [side, .. Enumerable.Range(3 + side * (degree - 1), degree - 1), (side + 1) % 3]
                ),
        ];
        var vandermonde = Matrix<double>.Build.DenseOfColumnArrays(
            nodes.Select(node =>
            {
                var modes = new Jet[nodes.Length];
                DubinerBasis.Evaluate(degree, node, modes);
                return Array.ConvertAll(modes, mode => mode.Value);
            })
        );
        modalCoefficients = vandermonde.Inverse().ToRowMajorArray();
    }

    /// <summary>The polynomial degree.</summary>
    public int Degree { get; }

    /// <summary>
    /// The nodes: the vertices, then those along each side, then the inner ones by rows. Along a side they are the
    /// Gauss–Lobatto points, and inside they follow Blyth and Pozrikidis (2006). Degree 0 has the centroid alone.
    /// </summary>
    public IReadOnlyList<Vector2D> Nodes { get; }

    internal int Count => nodes.Length;

    /// <summary>A number below <see cref="Kinds"/> that tells the elements apart.</summary>
    internal int Kind { get; }

    /// <summary>The element of a degree from 0 to 8.</summary>
    public static LagrangeElement OfDegree(int degree)
    {
        Require.Within(degree, 0, MaximumDegree, nameof(degree));
        return LazyInitializer.EnsureInitialized(ref Known[2 * degree], () =>
            new LagrangeElement(degree, 2 * degree, LobattoNodes(degree))
        );
    }

    /// <summary>The value, gradient and Hessian of each basis function at a point of the reference triangle.</summary>
    public IReadOnlyList<(double Value, Vector2D Gradient, Tensor2D Hessian)> Evaluate(Vector2D reference)
    {
        var basis = new Jet[Count];
        Evaluate(reference, basis);
        return Array.ConvertAll(basis, jet => (jet.Value, jet.Gradient, jet.Hessian));
    }

    /// <summary>The element with equally spaced nodes, in which files give curved cells.</summary>
    internal static LagrangeElement EquallySpaced(int degree) =>
        LazyInitializer.EnsureInitialized(ref Known[2 * degree + 1], () =>
            new LagrangeElement(degree, 2 * degree + 1, ReferenceTriangle.EquallySpaced(degree))
        );

    /// <summary>The nodes on a side, in order along it, ends included.</summary>
    internal ReadOnlySpan<int> SideNodes(int side) => sideNodes[side];

    /// <summary>The node that takes the place of each, when a cell is numbered from the first vertex of a side.</summary>
    internal int[] NodesFrom(int side) => (fromSides ??= [Turned(0), Turned(1), Turned(2)])[side];

    internal void Evaluate(Vector2D reference, Span<Jet> basis)
    {
        Span<Jet> modes = stackalloc Jet[Count];
        DubinerBasis.Evaluate(Degree, reference, modes);
        for (var node = 0; node < Count; node++)
        {
            var coefficients = modalCoefficients.AsSpan(node * Count, Count);
            basis[node] = default;
            for (var mode = 0; mode < modes.Length; mode++)
                basis[node].AddScaled(coefficients[mode], modes[mode]);
        }
    }

    /// <summary>
    /// A first derivative of a basis function lies in the element again, so its Hessian follows from its nodal values.
    /// </summary>
    internal ThirdDerivative[] ThirdDerivatives(Vector2D reference)
    {
        var thirds = new ThirdDerivative[Count];
        if (Degree < 3)
            return thirds;
        var basis = new Jet[Count];
        Evaluate(reference, basis);
        var atNodes = nodalTable ??= new BasisTable(this, nodes);
        for (var function = 0; function < Count; function++)
        {
            var alongX = default(Jet);
            var alongY = default(Jet);
            for (var node = 0; node < Count; node++)
            {
                alongX.AddScaled(atNodes[function, node].X, basis[node]);
                alongY.AddScaled(atNodes[function, node].Y, basis[node]);
            }

            thirds[function] = new ThirdDerivative(alongX.XX, alongX.XY, alongY.XY, alongY.YY);
        }

        return thirds;
    }

    private static Vector2D[] LobattoNodes(int degree)
    {
        if (degree == 0)
            return [ReferenceTriangle.Centroid];
        var line = LobattoPoints(degree);
        return
        [
            .. ReferenceTriangle
                .Lattice(degree)
                .Select(node =>
                {
                    var a = line[node.I];
                    var b = line[node.J];
                    var c = line[degree - node.I - node.J];
                    var share = (1 - a - b - c) / 3;
                    return new Vector2D(a + share, b + share);
                }),
        ];
    }

    /// <summary>
    /// The ends of [0, 1] and the extrema of the Legendre polynomial, by Newton's method from Chebyshev's points.
    /// </summary>
    private static double[] LobattoPoints(int degree)
    {
        var points = new double[degree + 1];
        for (var k = 0; 2 * k <= degree; k++)
        {
            var x = -Math.Cos(Math.PI * k / degree);
            for (var step = 0; step < 12; step++)
            {
                var legendre = x;
                var previous = 1.0;
                for (var n = 1; n < degree; n++)
                    (legendre, previous) = (((2 * n + 1) * x * legendre - n * previous) / (n + 1), legendre);
                x -= (x * legendre - previous) / ((degree + 1) * legendre);
            }

            points[k] = (1 + x) / 2;
            points[degree - k] = (1 - x) / 2;
        }

        return points;
    }

    private int[] Turned(int side) => Array.ConvertAll(nodes, node =>
        {
            var place = ReferenceTriangle.OnSide(side, node.X) - node.Y * ReferenceTriangle.Direction((side + 2) % 3);
            return Array.FindIndex(nodes, other => (other - place).LengthSquared < ConvergenceTest.RoundOff);
        });
}
