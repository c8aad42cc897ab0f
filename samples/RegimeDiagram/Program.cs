// A regime diagram over the Rayleigh number and the viscosity contrast: RegimeDiagram [FOLDER [CELLS]].
// The folder also gets the branches of a yielding lid, with their stable and unstable parts, as a table and a picture.
// Under mpirun the processes share the cases. Each finished case is a file, so a killed study goes on where it stopped.
using System.Text;
using FemCore;
using Geodynamics;
using Petsc;
using RegimeDiagram;

// mpirun gives each process a terminal, whose set-up codes would otherwise end up in the table.
Environment.SetEnvironmentVariable("TERM", "dumb");
try
{
    var folder = args.ElementAtOrDefault(0) ?? "output/regimes";
    var cells = int.Parse(args.ElementAtOrDefault(1) ?? "16", provider: null);
    var isLaunchedByMpi = ((string[])["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"]).Any(name =>
        Environment.GetEnvironmentVariable(name) is not null
    );
    var processes = isLaunchedByMpi ? PetscSolver.Start().Processes : ProcessGroup.Alone;
    using var threads = Parallelism.Limit(processes.Count > 1 ? 1 : Environment.ProcessorCount);

    var cases = (
        from rayleigh in (double[])[1e3, 1e4, 1e5, 1e6, 1e7]
        from contrast in (double[])[1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6]
        select (rayleigh, contrast, file: Path.Combine(folder, $"N{cells}_Ra{rayleigh:0e0}_contrast{contrast:0e0}.csv"))
    ).ToList();
    foreach (
        var (rayleigh, contrast, file) in cases.Where(
            (entry, index) => index % processes.Count == processes.Rank && !File.Exists(entry.file)
        )
    )
    {
        var row = $"{rayleigh},{contrast},{Classify(rayleigh, contrast, cells)}\n";
        AtomicFile.Write(file, stream => stream.Write(Encoding.UTF8.GetBytes(row)));
    }

    var branches = Path.Combine(folder, "branches");
    if (processes.Rank == processes.Count - 1 && !File.Exists($"{branches}.png"))
        Branches.Draw(cells: 16, branches);

    // A sum waits for every process.
    processes.Sum([0]);
    if (processes.Rank == 0)
        Console.Write(
            string.Concat(
                cases.Select(entry => File.ReadAllText(entry.file)).Prepend("Ra_hot,contrast,regime,Nu,mobility\n")
            )
        );
    return 0;
}
catch (Exception exception)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}

// The Rayleigh number is for the viscosity at the hot side. Mobility is the speed of the surface over that of the
// interior.
static string Classify(double rayleigh, double contrast, int cells)
{
    var mesh = Mesh.UnitSquare(cells, grading: 0.7);
    try
    {
        var state = new ConvectionModel(mesh)
        {
            Rayleigh = rayleigh / contrast,
            Viscosity = Rheologies.Exponential(contrast),
        }.SolveSteady();
        if (state.Nusselt < 1.0001)
            return "conduction,1,";
        var mobility =
            Math.Sqrt(
                mesh.Integrate(mesh.BoundaryFacets("top"), 6, facet =>
                    state.Flow.Velocity.Value(facet.Here).LengthSquared
                )
            ) / state.RootMeanSquareVelocity;
        var regime = mobility switch
        {
            > 0.5 => "mobile lid",
            > 0.05 => "sluggish lid",
            _ => "stagnant lid",
        };
        return $"{regime},{state.Nusselt:F4},{mobility:F4}";
    }
    catch (ConvergenceException)
    {
        return "no steady state found,,";
    }
}
