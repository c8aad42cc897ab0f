namespace Geodynamics;

/// <summary>
/// A state in one HDF5 file, from which a run goes on bit for bit. It holds the mesh, the fields, the history of the
/// time steps and the tracers. The model's laws are code, so the program supplies them again.
/// </summary>
public sealed class Checkpoint
{
    // Nodes that lie closer than this share of their cell's size, or of their distance from the origin, are the same.
    private const double SameInCell = 1e-9;
    private const double RoundOff = 1e-15;

    private readonly Archive archive;

    private Checkpoint(Archive archive)
    {
        this.archive = archive;
        Mesh = archive.GetMesh();
        Time = archive.Single("history/event", archive.GetTimes()[0]);
        var names = archive.Get<string>("notes/names");
        Notes = names.Zip(archive.Get<string>("notes/values", names.Length)).ToDictionary().AsReadOnly();
    }

    /// <summary>The mesh, with its names and seams.</summary>
    public Mesh Mesh { get; }

    /// <summary>The time of the state.</summary>
    public double Time { get; }

    /// <summary>The text that was stored with it.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    /// <summary>
    /// Writes a state beside any older file, reads it back, and renames it once it is on the disk. So a failure or a
    /// kill leaves the older one whole. Of several processes, only the first writes.
    /// </summary>
    /// <param name="path">The file, by custom ending in <c>.h5</c>.</param>
    /// <param name="state">The state.</param>
    /// <param name="notes">Any text of your own, such as the run's settings.</param>
    /// <exception cref="IOException">It could not be written whole. The older file is untouched.</exception>
    public static void Write(string path, ConvectionState state, IReadOnlyDictionary<string, string>? notes = null)
    {
        if (!state.IsWriter)
            return;
        if (notes?.FirstOrDefault(note => note.Value is null).Key is { } empty)
            throw new ArgumentException($"The note '{empty}' is null.", nameof(notes));
        Capacity.Attempt($"The checkpoint '{path}'", () =>
        {
            var archive = new Archive();
            archive.SetMesh(state.Mesh);
            archive.Set("method", [Describe(state.Model.Method)]);
            archive.Set("notes/names", notes?.Select(note => note.Key) ?? []);
            archive.Set("notes/values", notes?.Select(note => note.Value) ?? []);
            archive.SetHistory(state.History);
            ArchiveFile.Write(path, archive);
            return archive;
        });
    }

    /// <summary>Reads and checks a file.</summary>
    /// <exception cref="InvalidDataException">
    /// It is damaged, foreign or of a newer format; the message says which.
    /// </exception>
    public static Checkpoint Read(string path) => new(ArchiveFile.Read(path));

    /// <summary>
    /// The stored state as one of a model, which must have an equal mesh (with an adaptation or a free surface, the one
    /// that the run started from or the stored one) and method, the same fields and scalars, and tracers that carry the same compositions. If the state does not solve
    /// the model's equations, because a law or a condition has changed, the flow is solved anew and the run starts
    /// again from the stored time. That test costs one factorisation of each equation.
    /// </summary>
    /// <exception cref="ArgumentException">The model does not fit; the message says how.</exception>
    public ConvectionState Restore(ConvectionModel model) =>
        model.StateFrom(Time, setup => Resume(model, setup), CancellationToken.None);

    private static string Describe(StokesMethod method) =>
        Invariant($"{(method is Ripg ? "C0-RIPG" : "Taylor-Hood")} of degree {method.Degree}");

    private (CoupledEquations, History) Resume(ConvectionModel model, ModelSetup setup)
    {
        archive.RequireUnknownsOf(model);
        var grid = model.Adaptation is null || HasSameCells(model.Mesh) ? null : archive.GetGrid(model.Mesh);
        var mesh = grid?.Mesh ?? model.Mesh;
        if (!mesh.Cells.SequenceEqual(Mesh.Cells))
            throw OtherMesh();
        if (archive.Get<string>("tracers/names").Contains(Maxwell.Present.Components[0].Name) != model.IsElastic)
            throw new ArgumentException(
                "Only one of the checkpoint and the model is elastic. "
                    + "Restore into a model with a ShearModulus as the run had; another model can then evolve that state.",
                nameof(model)
            );
        var parts = StepPart.StatesOf(setup.Parts, mesh, (part, moved) => part.Read(archive, moved));
        if (!HasSameCells(parts.Motion?.Mesh ?? mesh))
            throw OtherMesh();
        if (parts.Get<TracerHistory>() is null)
            TracerHistory.RequireSameCompositions(archive, []);

        if (archive.Single<string>("method") is var method && method != Describe(model.Method))
            throw new ArgumentException(
                $"The checkpoint was made with {method}, but the model has {Describe(model.Method)}.",
                nameof(model)
            );

        var equations = setup.Discretise(mesh, parts.Motion);
        var stored = archive.GetHistory(equations, parts) with { Grid = grid };

        // Levels that were stored on a mesh that moved otherwise are no past of this model.
        var movedLevels = parts.Get<SurfaceHistory>()?.Levels.Length ?? 0;
        var hasWholePast =
            movedLevels == 0 ? SurfaceHistory.LevelsIn(archive) == 0 : movedLevels == stored.Levels.Length;
        var fits = hasWholePast && setup.Parts.All(part => part.Fits(equations, stored));
        if (fits && RunStart.IfSolution(equations, stored) is { } solution)
            return (equations, solution);

        equations.Dispose();
        (equations, var start) = setup.Begin((own, states) => RunStart.CarryOver(own, states, stored), stored, mesh);
        return (equations, start with { Grid = grid });

        ArgumentException OtherMesh() =>
            new(
                "The model has another mesh than the checkpoint. "
                    + "Restore into a model on the checkpoint's Mesh; another model can then evolve that state.",
                nameof(model)
            );
    }

    private bool HasSameCells(Mesh mesh) =>
        mesh.Cells.SequenceEqual(Mesh.Cells)
        && mesh.PeriodicSides.SequenceEqual(Mesh.PeriodicSides)
        && mesh.GeometryOrder == Mesh.GeometryOrder
        && Enumerable
            .Range(0, mesh.Cells.Count)
            .All(cell =>
                mesh.CellNodes(cell)
                    .Zip(Mesh.CellNodes(cell))
                    .All(pair =>
                        (pair.First - pair.Second).Length
                        <= SameInCell * Math.Sqrt(mesh.CellAreas[cell]) + RoundOff * pair.First.Length
                    )
            );
}
