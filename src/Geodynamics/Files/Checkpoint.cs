namespace Geodynamics;

/// <summary>
/// A state in one HDF5 file, from which a run goes on bit for bit. It holds the mesh, the fields, the history of the time steps and
/// the tracers. The model's laws are code, so the program supplies them again.
/// </summary>
public sealed class Checkpoint
{
    private readonly Archive archive;

    private Checkpoint(Archive archive)
    {
        (this.archive, Mesh, Time) = (archive, archive.GetMesh(), archive.Get<double>("history/times")[0]);
        Notes = archive.Get<string>("notes/names").Zip(archive.Get<string>("notes/values")).ToDictionary().AsReadOnly();
    }

    /// <summary>The mesh, with its names and seams.</summary>
    public Mesh Mesh { get; }

    /// <summary>The time of the state.</summary>
    public double Time { get; }

    /// <summary>The text that was stored with it.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    /// <summary>
    /// Writes a state beside any older file and then renames it, so a failure or a kill leaves the older one whole. Of several processes,
    /// only the first writes.
    /// </summary>
    /// <param name="path">The file, by custom ending in <c>.h5</c>.</param>
    /// <param name="state">The state.</param>
    /// <param name="notes">Any text of your own, such as the run's settings.</param>
    public static void Write(string path, ConvectionState state, IReadOnlyDictionary<string, string>? notes = null)
    {
        if (!state.IsWriter)
            return;
        var (archive, history) = (new Archive(), state.History);
        archive.SetMesh(state.Model.Mesh);
        archive.Set("method", [Describe(state.Model.Method)]);
        archive.Set("notes/names", notes?.Keys ?? []);
        archive.Set("notes/values", notes?.Values ?? []);
        archive.Set("history/times", history.Levels.Select(level => level.Time));
        archive.Set("history/steps", [(double)history.Steps]);
        archive.Set("history/initial_range", history.InitialRange);
        foreach (var (index, level) in history.Levels.Index())
        {
            archive.SetField(Invariant($"history/{index}/temperature"), level.Temperature);
            archive.SetField(Invariant($"history/{index}/flow"), level.Flow);
        }

        WriteTracers(archive, state.Tracers);
        WriteFactors(archive, history);
        archive.Write(path);
    }

    /// <summary>Reads and checks a file.</summary>
    /// <exception cref="InvalidDataException">It is damaged, foreign or of a newer format; the message says which.</exception>
    public static Checkpoint Read(string path) => new(Archive.Read(path));

    /// <summary>The stored state as one of a model, which must have an equal mesh and method, and tracers that carry the same compositions.</summary>
    /// <exception cref="ArgumentException">The model does not fit; the message says how.</exception>
    public ConvectionState Restore(ConvectionModel model)
    {
        var mesh = model.Mesh;
        if (!mesh.Cells.SequenceEqual(Mesh.Cells) || !mesh.PeriodicSides.SequenceEqual(Mesh.PeriodicSides) || mesh.GeometryOrder != Mesh.GeometryOrder
            || Enumerable.Range(0, mesh.Cells.Count).Any(cell =>
                mesh.CellNodes(cell).Zip(Mesh.CellNodes(cell)).Any(pair => (pair.First - pair.Second).LengthSquared > 1e-18 * mesh.CellAreas[cell])))
        {
            throw new ArgumentException(
                "The model has another mesh than the checkpoint. Restore into a model on the checkpoint's Mesh; another model can then evolve that state.", nameof(model));
        }

        if (archive.Get<string>("method")[0] is var method && method != Describe(model.Method))
            throw new ArgumentException($"The checkpoint was made with {method}, but the model has {Describe(model.Method)}.", nameof(model));
        using var solvers = new CoupledSolvers(model);
        var (temperature, flow) = (solvers.Equation.Space, solvers.Stokes.Space);
        TimeLevel[] levels = [.. archive.Get<double>("history/times").Select((time, index) =>
            new TimeLevel(time, archive.GetField(Invariant($"history/{index}/temperature"), temperature), archive.GetField(Invariant($"history/{index}/flow"), flow)))];
        var tracers = ReadTracers(model);
        var material = solvers.Material(levels[0].Temperature, Time, tracers);
        var heat = archive.Get<double>("heat_factors/storage") is [var storage]
            ? new HeatFactors(archive.GetField("heat_factors/flow", flow), storage, archive.Get<int>("heat_factors/extra_corrections")[0])
            : null;
        return solvers.State(material, tracers, new(
            levels, (long)archive.Get<double>("history/steps")[0], archive.Get<double>("history/initial_range"), ReadStokesFactors(material, flow), heat));
    }

    private static string Describe(StokesMethod method) => Invariant($"{(method is Ripg ? "C0-RIPG" : "Taylor-Hood")} of degree {method.Degree}");

    private static void WriteTracers(Archive archive, Tracers? tracers)
    {
        archive.SetPoints("tracers/positions", tracers?.Positions ?? []);
        archive.Set("tracers/cells", tracers?.Cells ?? []);
        archive.Set("tracers/names", tracers?.Compositions.Select(composition => composition.Name) ?? []);
        foreach (var (index, composition) in (tracers?.Compositions ?? []).Index())
            archive.Set(Invariant($"tracers/values/{index}"), tracers!.Values(composition));
    }

    private static void WriteFactors(Archive archive, History history)
    {
        if (history.Heat is { } heat)
        {
            archive.Set("heat_factors/storage", [heat.Storage]);
            archive.Set("heat_factors/extra_corrections", [heat.ExtraCorrections]);
            archive.SetField("heat_factors/flow", heat.Flow);
        }

        if (history.Stokes is not { } stokes)
            return;
        archive.Set("stokes_factors/time", [stokes.Material.Time]);
        archive.Set("stokes_factors/is_newton", [stokes.Linearisation == Linearisation.Newton ? 1 : 0]);
        archive.Set("stokes_factors/extra_corrections", [stokes.ExtraCorrections]);
        archive.SetField("stokes_factors/flow", stokes.Flow);
        archive.SetField("stokes_factors/temperature", stokes.Material.Temperature);
        foreach (var (index, projection) in stokes.Material.Projections.Index())
            archive.SetField(Invariant($"stokes_factors/compositions/{index}"), projection);
    }

    private Tracers? ReadTracers(ConvectionModel model)
    {
        var (names, cells) = (archive.Get<string>("tracers/names"), archive.Get<int>("tracers/cells"));
        Composition[] compositions = [.. model.Tracers?.Compositions ?? []];
        var wanted = Array.ConvertAll(compositions, composition => composition.Name);
        if (!names.SequenceEqual(wanted))
            throw new ArgumentException($"The checkpoint's tracers carry [{string.Join(", ", names)}], but the model's carry [{string.Join(", ", wanted)}].");
        return cells.Length == 0
            ? null
            : new(model.Mesh, archive.GetPoints("tracers/positions"), cells, compositions,
                [.. names.Select((_, index) => archive.Get<double>(Invariant($"tracers/values/{index}")))]);
    }

    private StokesFactors? ReadStokesFactors(MaterialFields present, FunctionSpace flow)
    {
        if (archive.Get<double>("stokes_factors/time") is not [var time])
            return null;
        var material = present with
        {
            Time = time,
            Temperature = archive.GetField("stokes_factors/temperature", present.Temperature.Space),
            Projections =
                [.. present.Projections.Select((projection, index) => archive.GetField(Invariant($"stokes_factors/compositions/{index}"), projection.Space))],
        };
        var linearisation = archive.Get<int>("stokes_factors/is_newton") is [1] ? Linearisation.Newton : Linearisation.Picard;
        return new(archive.GetField("stokes_factors/flow", flow), material, linearisation, archive.Get<int>("stokes_factors/extra_corrections")[0]);
    }
}
