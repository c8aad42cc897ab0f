namespace Geodynamics;

/// <summary>
/// Boussinesq convection at infinite Prandtl number, in units of the layer's thickness and its time of diffusion:
/// Stokes flow under the force (Σ Ra_C C − Ra T) g, and ∂T/∂t + u·∇T = ∇²T + H. Immutable; <c>with</c> makes a changed
/// copy. The defaults describe a free-slip layer that is heated from below, in a rectangle or an annulus.
/// </summary>
public sealed partial record ConvectionModel
{
    /// <summary>Starts a model on a mesh.</summary>
    public ConvectionModel(Mesh mesh) => Mesh = mesh ?? throw new ArgumentNullException(nameof(mesh));

    /// <summary>The domain.</summary>
    public Mesh Mesh { get; init; }

    /// <summary>The thermal Rayleigh number, for a viscosity of 1.</summary>
    public required double Rayleigh
    {
        get;
        init =>
            field = double.IsFinite(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Rayleigh), "The Rayleigh number must be finite.");
    }

    /// <summary>The viscosity law. By default the viscosity is 1.</summary>
    public Rheology? Viscosity { get; init; }

    /// <summary>How to average the viscosity over each cell. By default it is not.</summary>
    public Averaging? ViscosityAveraging { get; init; }

    /// <summary>The internal heating H, which is called from several threads. By default there is none.</summary>
    public Func<MaterialState, double>? Heating { get; init; }

    /// <summary>The name of the cold boundary. By default it is <c>top</c>, or <c>outer</c> in an annulus.</summary>
    public string Top
    {
        get => field ?? (Annulus.Is(Mesh) ? Annulus.Outer : "top");
        init;
    }

    /// <summary>The name of the hot boundary. By default it is <c>bottom</c>, or <c>inner</c> in an annulus.</summary>
    public string Bottom
    {
        get => field ?? (Annulus.Is(Mesh) ? Annulus.Inner : "bottom");
        init;
    }

    /// <summary>
    /// Gravity. By default it is downward, but if the mesh has the boundaries <c>inner</c> and <c>outer</c> and no
    /// <c>top</c>, it points to their centre. Walls that have no common centre need it set.
    /// </summary>
    public Gravity Gravity
    {
        get => field ?? (Annulus.Is(Mesh) ? Gravity.Radial(Annulus.Centre(Mesh)) : Gravity.Downward);
        init;
    }

    /// <summary>The conditions on the flow. By default all walls are free slip.</summary>
    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [BoundaryCondition.FreeSlip()];

    /// <summary>Flows between separate walls. By default they are found with the solution.</summary>
    public IReadOnlyList<PrescribedFlux> Fluxes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// The conditions on the temperature. By default it is 1 on <see cref="Bottom"/> and 0 on <see cref="Top"/>.
    /// </summary>
    public IReadOnlyList<ThermalCondition> ThermalBoundaries
    {
        get => field ?? [ThermalCondition.Temperature(Bottom, _ => 1), ThermalCondition.Temperature(Top, _ => 0)];
        init => field = [.. value];
    }

    /// <summary>
    /// The temperature to start from. By default it is conduction, with a perturbation of 5 % that makes one roll in a
    /// box or a sector, two if the sides are periodic, and eight in an annulus.
    /// </summary>
    public Func<Vector2D, double>? InitialTemperature { get; init; }

    /// <summary>
    /// The tracers to start from, on the same mesh, with the compositions that they carry. By default there are none.
    /// </summary>
    public Tracers? Tracers { get; init; }

    /// <summary>
    /// The discretisation of the flow; the temperature has the same degree. The default is <see cref="Ripg"/> of degree
    /// 3.
    /// </summary>
    public StokesMethod Method { get; init; } = new Ripg();

    /// <summary>
    /// Whether to damp the wiggles of an under-resolved temperature by streamline upwinding. It is off by default.
    /// </summary>
    public bool StreamlineStabilisation { get; init; }

    /// <summary>The linear solver. The default is <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver Solver { get; init; } = LinearSolver.Managed;
}
