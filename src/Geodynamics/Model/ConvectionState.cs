namespace Geodynamics;

/// <summary>
/// A model's temperature, flow and tracers at one time, and what follows from them. Immutable and safe to share between
/// threads.
/// </summary>
public sealed partial class ConvectionState
{
    internal ConvectionState(ConvectionModel model, CoupledEquations equations, History history)
    {
        Model = model;
        History = history with { Substeps = [] };
        Domain = equations.Domain;

        // A table of its own stays empty until a diagnostic needs it, which keeps a long list of states small.
        Material = new MaterialTable(equations.Laws, equations.Layer, history.Present);
        SolvedFlow = equations.Momentum.FlowIn(Material);
        Transports = Array.ConvertAll(equations.Advected, equation => equation.SolutionIn(Material, history));
        Heat = new HeatSolution(Transports[0])
        {
            FromMelting = history.Present.Compositions.Scalars.GetValueOrDefault(MeltingPart.Power),
        };
    }

    /// <summary>The model.</summary>
    public ConvectionModel Model { get; }

    /// <summary>The mesh, which is the model's unless that changes in time.</summary>
    public Mesh Mesh => Material.Layer.Mesh;

    /// <summary>The time, which is 0 for a steady state.</summary>
    public double Time => History.Time;

    /// <summary>The number of time steps that led here.</summary>
    public long Step => History.Steps;

    /// <summary>How the last of those steps was chosen, and what it cost. It is null where a run starts.</summary>
    public StepReport? Report => History.Report;

    /// <summary>The temperature.</summary>
    public Field Temperature => History.Present.Temperature;

    /// <summary>
    /// The velocity, stream function, viscosity, pressure and stress, on the mesh of the flow region if there is one.
    /// </summary>
    /// <exception cref="InvalidOperationException">The whole velocity is prescribed, so no flow is solved.</exception>
    public StokesSolution Flow =>
        Domain.Kinematic is null
            ? SolvedFlow
            : throw new InvalidOperationException(
                "This model has a PrescribedVelocity alone, so it has no pressure, stress or stream function. Use the "
                    + "state's Velocity."
            );

    /// <summary>The velocity on the whole mesh, solved or prescribed.</summary>
    public VectorField Velocity => Domain.IsWhole ? Flow.Velocity : Material.Velocity;

    /// <summary>The heat that is made, and that crosses each boundary.</summary>
    public HeatSolution Heat { get; }

    /// <summary>The tracers, if the model has any.</summary>
    public Tracers? Tracers => History.Parts.Get<TracerHistory>()?.Tracers;

    /// <summary>The same as <see cref="Flow"/>, but at rest where none is solved.</summary>
    internal StokesSolution SolvedFlow { get; }

    /// <summary>The solutions of the temperature and of the user's fields.</summary>
    internal TransportSolution[] Transports { get; }

    internal MaterialTable Material { get; }

    internal History History { get; }

    internal FlowDomain Domain { get; }

    /// <summary>The tolerance to which it is known to be steady, if it is.</summary>
    internal double? SteadyTolerance { get; init; }

    /// <summary>Whether this process writes the files; where several share a run, only the first does.</summary>
    internal bool IsWriter => Model.Solver.Processes.Rank == 0;

    /// <summary>The field of a composition, as buoyancy and viscosity see it.</summary>
    public Field this[Composition composition] =>
        Material.Laws.FieldOf(composition) is { } name
            ? History.Present[name]
            : History.Present.Compositions[composition];

    /// <summary>One of the model's fields.</summary>
    [OverloadResolutionPriority(-1)]
    public Field this[TransportedField field] => History.Present[field.Key];

    /// <summary>The amount ∫ S of a field S in the volume. In an anelastic model it is ∫ ρ S.</summary>
    public double Content(TransportedField field) => TransportOf(field.Key).Content;

    /// <summary>
    /// The amount of a field that diffuses out through a named boundary in a unit of time, as the consistent flux. It
    /// leaves out what the flow carries through.
    /// </summary>
    public double Outflow(TransportedField field, string boundary) => TransportOf(field.Key).Outflow(boundary);

    /// <summary>
    /// What a law would see at a point of the mesh, such as the lithostatic pressure or the fraction of a phase.
    /// </summary>
    public MaterialState MaterialAt(MeshPoint point) => new(Material, point);

    internal TransportSolution TransportOf(FieldName name) =>
        Array.Find(Transports, solution => solution.Conditions.Name == name) ?? throw Snapshot.NoField(name.Text);
}
