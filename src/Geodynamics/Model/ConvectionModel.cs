namespace Geodynamics;

/// <summary>
/// Convection at infinite Prandtl number. With a <see cref="Rayleigh"/> number it is in units of the layer's thickness
/// and its time of diffusion: Stokes flow under the force (Σ Ra_C C − Ra T) g, and ∂T/∂t + u·∇T = ∇²T + H. The defaults
/// then describe a free-slip layer that is heated from below, in a rectangle or an annulus. With a
/// <see cref="Material"/> it is in any consistent units. Immutable; <c>with</c> makes a changed copy.
/// </summary>
public sealed partial record ConvectionModel
{
    private static readonly BoundaryCondition[] FreeSlipWalls = [BoundaryCondition.FreeSlip()];

    private readonly double? rayleigh;
    private readonly Gravity? gravity;

    /// <summary>Starts a model on a mesh.</summary>
    public ConvectionModel(Mesh mesh) => Mesh = mesh ?? throw new ArgumentNullException(nameof(mesh));

    /// <summary>The domain.</summary>
    public Mesh Mesh { get; init; }

    /// <summary>
    /// The thermal Rayleigh number, for a viscosity of 1. A model needs this or a <see cref="Material"/>.
    /// </summary>
    public double Rayleigh
    {
        get => rayleigh ?? 0;
        init => rayleigh = Require.Finite(value, "Rayleigh number");
    }

    /// <summary>
    /// The material of a model in any consistent units, which also needs its <see cref="Gravity"/> set.
    /// </summary>
    public Material? Material { get; init; }

    /// <summary>
    /// How much of the <see cref="Material"/>'s compressibility is kept. The default is Boussinesq's.
    /// </summary>
    public Approximation Approximation { get; init; }

    /// <summary>
    /// The <see cref="Material"/> at rest. By default there is no reference density, and the temperature is 0.
    /// </summary>
    public ReferenceState Reference { get; init; } = new();

    /// <summary>
    /// Transitions that change the density and the viscosity, and beyond Boussinesq's approximation release heat. By
    /// default there are none.
    /// </summary>
    public IReadOnlyList<PhaseChange> PhaseChanges
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// Whether the mesh is the section of a body around the axis x = 0, which needs no condition. Integrals and means
    /// are then over that body. It is off by default.
    /// </summary>
    public bool IsAxisymmetric { get; init; }

    /// <summary>
    /// Whether the mesh is the slice along the equator of a sphere around the origin (Hernlund and Tackley, 2008).
    /// Areas then grow with the square of the radius, and the integrals of a whole ring are those of the whole shell. It is
    /// off by default.
    /// </summary>
    public bool IsSphericalAnnulus { get; init; }

    /// <summary>
    /// The region in which the flow is solved; by default everywhere. Where its edge has no condition, the fluid
    /// sticks to the cells beyond.
    /// </summary>
    public string? FlowRegion { get; init; }

    /// <summary>
    /// The velocity at a point and a time, which is called from several threads. It holds outside the
    /// <see cref="FlowRegion"/>, where by default it is zero. Without such a region it holds everywhere, and no flow is
    /// solved.
    /// </summary>
    public Func<MeshPoint, double, Vector2D>? PrescribedVelocity { get; init; }

    /// <summary>The viscosity law. By default the viscosity is 1.</summary>
    public Rheology? Viscosity { get; init; }

    /// <summary>How to average the viscosity over each cell. By default it is not.</summary>
    public Averaging? ViscosityAveraging { get; init; }

    /// <summary>Makes the viscosity that of a finely layered medium. By default it is isotropic.</summary>
    public Layering? Layering { get; init; }

    /// <summary>
    /// A force on a unit of volume, beside the buoyancy, which is called from several threads. By default there is none.
    /// </summary>
    public Func<MaterialState, Vector2D>? Force { get; init; }

    /// <summary>Fields of your own that the flow advects, such as a salinity. By default there are none.</summary>
    public IReadOnlyList<TransportedField> Fields
    {
        get;
        init => field = [.. value];
    } = [];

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
        get => gravity ?? (Annulus.Is(Mesh) ? Gravity.Radial(Annulus.Centre(Mesh)) : Gravity.Downward);
        init => gravity = value;
    }

    /// <summary>The conditions on the flow. By default all walls are free slip.</summary>
    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [.. FreeSlipWalls];

    /// <summary>
    /// The names of open boundaries that bear the lithostatic pressure, and no shear stress. A side bears that of the
    /// column beside it, and a level floor the mean along it. By default there are none.
    /// </summary>
    public IReadOnlyList<string> LithostaticBoundaries
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Flows between separate walls. By default they are found with the solution.</summary>
    public IReadOnlyList<PrescribedFlux> Fluxes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// The conditions on the temperature. By default it is 1 on <see cref="Bottom"/> and 0 on <see cref="Top"/>, but a
    /// model without a <see cref="Rayleigh"/> number has none.
    /// </summary>
    public IReadOnlyList<ThermalCondition> ThermalBoundaries
    {
        get => field ?? (Material is null && !IsKinematic ? UnitDrop : []);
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
    /// Gives the tracers with which a run goes on after each step, as an edit of that state's own. The flow feels it in the
    /// next step, as it does a rule. By default there is none.
    /// </summary>
    public Func<ConvectionState, Tracers>? TracerEdit { get; init; }

    /// <summary>Lets the material on the tracers melt. By default it does not.</summary>
    public Melting? Melting { get; init; }

    /// <summary>
    /// The discretisation of the flow; the temperature has the same degree. The default is <see cref="Ripg"/> of degree
    /// 3.
    /// </summary>
    public StokesMethod Method { get; init; } = new Ripg();

    /// <summary>
    /// Whether to damp the wiggles of an under-resolved temperature by streamline upwinding. It is off by default.
    /// </summary>
    public bool StreamlineStabilisation { get; init; }

    /// <summary>
    /// Whether a run keeps the temperature at the nodes within the range of the exact solution, on however coarse a
    /// mesh. The heat of an overshoot goes to the nodes nearby, so none is lost. It is off by default.
    /// </summary>
    public bool BoundedTemperature { get; init; }

    /// <summary>
    /// How the mesh follows a run in time. By default it stays as it is, and it always does in a steady solve.
    /// </summary>
    public MeshAdaptation? Adaptation { get; init; }

    /// <summary>
    /// Lets the <see cref="Top"/> move, which then takes no other condition on the flow. By default it is fixed.
    /// </summary>
    public FreeSurface? FreeSurface { get; init; }

    /// <summary>
    /// Whether <see cref="MaterialState.Pressure"/> includes the flow's own, which is then iterated with it. In a
    /// closed domain its mean on the top is zero. It is off by default.
    /// </summary>
    public bool UsesFullPressure { get; init; }

    /// <summary>
    /// How far the flow of each state of a run is iterated. By default its change must meet the run's tolerance, and
    /// with the full pressure its residual must be 1e-6.
    /// </summary>
    public FlowConvergence? Convergence { get; init; }

    /// <summary>The linear solver. The default is <see cref="LinearSolver.Managed"/>.</summary>
    public LinearSolver Solver { get; init; } = LinearSolver.Managed;

    /// <summary>The units of its files and series. By default they are the model's own.</summary>
    public OutputUnits OutputUnits { get; init; } = new();

    /// <summary>A temperature of 1 on the bottom and of 0 on the top.</summary>
    internal IReadOnlyList<ThermalCondition> UnitDrop =>
        [ThermalCondition.Temperature(Bottom, _ => 1), ThermalCondition.Temperature(Top, _ => 0)];

    /// <summary>The unknowns that are one number each, in the order of their names.</summary>
    internal ScalarLaws? ScalarLaws => OwnScalars?.Invoke(this);

    /// <summary>Whether the whole velocity is prescribed.</summary>
    internal bool IsKinematic => PrescribedVelocity is not null && FlowRegion is null;

    internal bool HasFlowConditions =>
        !Boundaries.SequenceEqual(FreeSlipWalls) || LithostaticBoundaries.Count > 0 || Fluxes.Count > 0;

    /// <summary>Whether anything but the flow and the tracers is solved for.</summary>
    internal bool HasTransport => HasTemperature || Fields.Count > 0 || OwnScalars is not null;

    internal Section Section => Sections.Of(IsAxisymmetric, IsSphericalAnnulus);

    internal bool IsElastic => Material?.ShearModulus is { } modulus && modulus != Material.NotElastic;

    internal bool HasRayleigh => rayleigh is not null;

    internal bool HasGravity => gravity is not null;

    /// <summary>Whether anything gives it a temperature.</summary>
    internal bool HasTemperature =>
        Rayleigh != 0
        || ThermalBoundaries.Count > 0
        || InitialTemperature is not null
        || Approximation != Approximation.Boussinesq
        || (Material?.Conductivity ?? Material?.Heating ?? Heating) is not null;

    /// <summary>Makes the laws of the scalars, which read states and so belong to a higher layer.</summary>
    private Func<ConvectionModel, ScalarLaws>? OwnScalars { get; init; }
}
