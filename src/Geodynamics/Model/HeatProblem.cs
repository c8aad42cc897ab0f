namespace Geodynamics;

/// <summary>
/// The steady heat equation u·∇T − ∇²T = H in a given flow. Immutable; <c>with</c> makes a changed copy.
/// </summary>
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

    /// <summary>
    /// The conditions, of which one at least must fix the temperature. Other boundaries are insulated.
    /// </summary>
    public IReadOnlyList<ThermalCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// Whether to damp the wiggles of an under-resolved run by streamline upwinding. It is off by default.
    /// </summary>
    public bool StreamlineStabilisation { get; init; }

    /// <summary>The linear solver. The default is <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver Solver { get; init; } = LinearSolver.Managed;

    internal Section Section { get; init; }

    internal Func<MeshPoint, double>? Conductivity { get; init; }

    /// <summary>Solves to round-off.</summary>
    /// <exception cref="ArgumentException">The boundary conditions are incomplete or inconsistent.</exception>
    /// <exception cref="InsufficientMemoryException">The problem cannot fit; the message gives its need.</exception>
    public HeatSolution Solve()
    {
        var name = Invariant($"A heat problem of degree {Degree} on {Mesh.Cells.Count:N0} cells");
        Capacity.RequireMemory(FormSolver.LeastMemory(Mesh, Degree, new Form(), Solver), name);
        return Capacity.Attempt(name, () =>
        {
            var boundary = new TransportBoundary(
                FieldName.Temperature,
                FunctionSpace.Continuous(Mesh, Degree),
                [.. Boundaries.Select(condition => condition.General)],
                time: 0
            );
            boundary.RequireAnchor();
            var quadrature = TransportForm.ExactQuadrature(Degree, Velocity?.Degree ?? 0);
            var form = new TransportForm(boundary, quadrature)
            {
                IsStabilised = StreamlineStabilisation,
                Section = Section,
                Velocity = Velocity,
                Conductivity = Conductivity ?? (_ => 1),
            }.Of(
                new Conduction(
                    Conductivity is null ? null : new PointValues("conductivity", Mesh, quadrature, Conductivity)
                ),
                Velocity is null ? null : new Advection(Velocity),
                Heating is null ? null : new Source(new PointValues("heating", Mesh, quadrature, Heating))
            );
            using var solver = new FormSolver(form.Space, boundary.Constraints, Solver);
            return new HeatSolution(new TransportSolution(form, solver.Solve(form.ToForm())));
        });
    }
}
