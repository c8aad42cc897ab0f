namespace Geodynamics;

/// <summary>The steady heat equation u·∇T − ∇²T = H in a given flow. Immutable; <c>with</c> makes a changed copy.</summary>
public sealed record HeatProblem
{
    /// <summary>Starts a problem on a mesh.</summary>
    public HeatProblem(Mesh mesh) => Mesh = mesh ?? throw new ArgumentNullException(nameof(mesh));

    /// <summary>The domain.</summary>
    public Mesh Mesh { get; init; }

    /// <summary>The degree of the continuous temperature, from 1 to 8. The default is 3.</summary>
    public int Degree { get; init; } = 3;

    /// <summary>The velocity u, on the same mesh. By default there is none.</summary>
    public VectorField? Velocity { get; init; }

    /// <summary>The source H, which is called from several threads. By default there is none.</summary>
    public Func<MeshPoint, double>? Heating { get; init; }

    /// <summary>The conditions, of which one at least must fix the temperature. Other boundaries are insulated.</summary>
    public IReadOnlyList<ThermalCondition> Boundaries { get; init => field = [.. value]; } = [];

    /// <summary>Whether to damp the wiggles of an under-resolved run by streamline upwinding. It is off by default.</summary>
    public bool StreamlineStabilisation { get; init; }

    /// <summary>The linear solver. The default is <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver Solver { get; init; } = LinearSolver.Managed;

    /// <summary>Solves to round-off.</summary>
    /// <exception cref="ArgumentException">The boundary conditions are incomplete or inconsistent.</exception>
    public HeatSolution Solve()
    {
        var (equation, terms) =
            (new HeatEquation(FunctionSpace.Continuous(Mesh, Degree), Boundaries, StreamlineStabilisation), new HeatTerms(Velocity, Heating));
        equation.RequireAnchor();
        using var solver = new FormSolver(equation.Space, equation.Constraints, Solver);
        return new(equation, solver.Solve(equation.CreateForm(terms)), terms);
    }
}
