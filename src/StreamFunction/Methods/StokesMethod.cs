namespace StreamFunction;

/// <summary>A way to discretise Stokes flow: <see cref="Ripg"/> or <see cref="TaylorHood"/>. Immutable.</summary>
public abstract class StokesMethod
{
    internal const int HighestDegree = 8;

    private protected StokesMethod(int degree) => Degree = degree;

    /// <summary>
    /// The polynomial degree, from 2 to 8: of the stream function for C0-RIPG, and of the velocity for Taylor–Hood.
    /// </summary>
    public int Degree
    {
        get;
        init => field = Require.Within(value, 2, HighestDegree);
    }

    /// <summary>
    /// The degree that the quadrature integrates exactly, at least 2 · <see cref="Degree"/> − 2. By default it is 2 ·
    /// <see cref="Degree"/>.
    /// </summary>
    public int? QuadratureDegree { get; init; }

    internal int QuadratureInUse => QuadratureDegree ?? 2 * Degree;

    /// <summary>A lower bound on the bytes that a solve needs, found without building anything.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public abstract double LeastMemory(Mesh mesh, LinearSolver solver);

    /// <summary>The same method at another degree, with the default quadrature.</summary>
    public abstract StokesMethod WithDegree(int degree);

    /// <summary>The method on a mesh, with the boundary that a function makes for the space of its nodes.</summary>
    internal Discretisation Discretise(Mesh mesh, Func<FunctionSpace, Boundary> boundary)
    {
        if (QuadratureDegree < 2 * Degree - 2)
            throw new ArgumentException(
                Invariant(
                    $"Degree {Degree} needs a quadrature of degree {2 * Degree - 2} or more, not {QuadratureDegree}."
                )
            );
        var nodes = FunctionSpace.Continuous(mesh, Degree);
        return Discretise(boundary(nodes), nodes);
    }

    private protected abstract Discretisation Discretise(Boundary boundary, FunctionSpace nodes);
}
