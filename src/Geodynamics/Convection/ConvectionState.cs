namespace Geodynamics;

/// <summary>A model's temperature, flow and tracers at one time, and what follows from them. Immutable and safe to share between threads.</summary>
public sealed partial class ConvectionState
{
    private readonly Layer layer;

    internal ConvectionState(
        ConvectionModel model, Layer layer, MaterialFields material, StokesSolution flow, HeatSolution heat, Tracers? tracers, History history) =>
        (Model, this.layer, Material, Flow, Heat, Tracers, History) = (model, layer, material, flow, heat, tracers, history);

    /// <summary>The model.</summary>
    public ConvectionModel Model { get; }

    /// <summary>The time, which is 0 for a steady state.</summary>
    public double Time => Material.Time;

    /// <summary>The number of time steps that led here.</summary>
    public long Step => History.Steps;

    /// <summary>The temperature.</summary>
    public Field Temperature => Material.Temperature;

    /// <summary>The velocity, stream function, viscosity, pressure and stress.</summary>
    public StokesSolution Flow { get; }

    /// <summary>The heat that crosses each boundary.</summary>
    public HeatSolution Heat { get; }

    /// <summary>The tracers, if the model has any.</summary>
    public Tracers? Tracers { get; }

    internal MaterialFields Material { get; }

    internal History History { get; }

    /// <summary>Whether this process writes the files; where several share a run, only the first does.</summary>
    internal bool IsWriter => Model.Solver.Processes.Rank == 0;

    /// <summary>The field of a composition, as buoyancy and viscosity see it.</summary>
    public Field this[Composition composition] => Material[composition];

    /// <summary>
    /// Writes the temperature, velocity, stream function, viscosity and compositions as a <c>.vtu</c> file. Of several processes, only the
    /// first writes.
    /// </summary>
    public void WriteVtk(string path)
    {
        if (!IsWriter)
            return;
        Vtk.Write(path, Model.Mesh,
        [
            OutputField.Of("temperature", Temperature),
            OutputField.Of("velocity", Flow.Velocity),
            OutputField.Of("stream_function", Flow.StreamFunction),
            OutputField.Of("viscosity", Flow.Viscosity),
            .. Material.Compositions.Select(composition => OutputField.Of(composition.Name, this[composition])),
        ]);
    }
}
