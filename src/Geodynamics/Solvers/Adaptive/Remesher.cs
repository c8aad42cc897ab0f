namespace Geodynamics;

/// <summary>
/// Chooses a run's next mesh from its history alone, so that a resumed run chooses the same, and moves the history
/// there.
/// </summary>
internal sealed class Remesher(Mesh root, MeshAdaptation options, Func<Mesh, CoupledEquations> discretise)
{
    // A mesh that is over the budget is tried again with this share of the cells that should have fitted.
    private const double Caution = 0.97;

    // Conformity and the cells ahead of the flow add about a third to those that the errors ask for.
    private const double FirstShare = 0.75;
    private const int MostMerges = 2;

    private const int MostCorrections = 5;

    public bool IsDue(History history) => history.Steps > 0 && history.Steps % options.Interval == 0;

    /// <summary>The start of a run, which a function makes anew on ever better meshes.</summary>
    public (CoupledEquations, History) Begin(Func<Mesh, (CoupledEquations, History)> begin)
    {
        var (equations, history) = begin(root);
        if (equations.Heat.Space.DofCount > options.MaximumUnknowns)
            throw new ArgumentException(
                Invariant($"The model's mesh already has {equations.Heat.Space.DofCount:N0} unknowns, ")
                    + Invariant($"more than the adaptation's {options.MaximumUnknowns:N0}. Start from a coarser one.")
            );

        for (var round = 0; round <= options.Levels && Choose(equations, history) is { } grid; round++)
        {
            equations.Dispose();
            (equations, history) = begin(grid.Mesh);
            history = history with { Grid = grid };
        }

        return (equations, history);
    }

    /// <summary>The history on a better mesh with its new equations, or null if the mesh stays.</summary>
    public (CoupledEquations, History)? Renew(CoupledEquations old, History history)
    {
        if (Choose(old, history) is not { } grid)
            return null;
        var equations = discretise(grid.Mesh);
        var parts = history.Parts.On(grid.Mesh);
        var compositions = parts.Compositions();
        var source = history.Grid ?? new BisectedMesh(root);
        var transfers = old
            .All.Zip(equations.All)
            .ToDictionary(pair => pair.Second, pair => Transfer(pair.First, pair.Second));
        var levels = Array.ConvertAll(history.Levels, level =>
            KeepContents(
                old,
                level,
                equations,
                equations.Recast(
                    equations.Snapshot(
                        level.Time,
                        equation => transfers[equation](level[equation.Unknown]),
                        compositions
                    )
                )
            )
        );
        return (
            equations,
            history with
            {
                Levels = levels,
                Parts = parts,
                Grid = grid,
                Unbounded = [],
                Factors = history.Factors.Clear(),
            }
        );

        // The flow follows from the other fields, so its transfer need keep nothing.
        Func<Field, Field> Transfer(Equation from, Equation to) =>
            from.IsIdle(history.Present) ? _ => Field.Zero(to.Space)
            : from == old.Scalars ? field => field
            : from == old.Momentum ? field => field.TransferTo(to.Space)
            : grid.TransferFrom(source, from.Space, to.Space);
    }

    /// <summary>
    /// The transfer keeps ∫ T. A heat capacity, an axis or new nodes on the boundary leave a little more to restore.
    /// </summary>
    private static Snapshot KeepContents(
        CoupledEquations old,
        Snapshot before,
        CoupledEquations equations,
        Snapshot after
    )
    {
        foreach (var equation in equations.AdvectedIn(after))
        {
            var name = equation.Unknown;
            var wanted = Content(old, before, before[name]);
            var shape = new Field(
                equation.Space,
                equation.WithoutFixed([.. Enumerable.Repeat(1.0, equation.Space.DofCount)])
            );
            for (var count = 0; count < MostCorrections && shape.LargestMagnitude > 0; count++)
            {
                var lost = wanted - Content(equations, after, after[name]);
                if (Math.Abs(lost) <= ConvergenceTest.RoundOff * Math.Abs(wanted))
                    break;
                after = after.With(name, after[name].Plus(lost / Content(equations, after, shape), shape));
            }

            double Content(CoupledEquations own, Snapshot state, Field field) =>
                new TransportSolution(own.TransportOf(name).BareFormAt(own.Tabulate(state)), field).Content;
        }

        return after;
    }

    /// <summary>Each field has the same say, since their errors are in norms that cannot be compared.</summary>
    private static double[] Errors(CoupledEquations equations, History history)
    {
        var table = equations.Tabulate(history.Present);
        var compositions = history.Present.Compositions;

        // The round-off of a uniform field attracts no cells.
        var negligible = Math.Pow(FieldMeasures.RoundOffRange, 2);
        double[][] parts =
        [
            RelativeErrors.OfFlow(equations.Momentum.FlowIn(table), table, equations.Domain),
            .. equations.Advected.Select(equation => RelativeErrors.OfTransported(equation.SolutionIn(table, history))),
            .. compositions.Own.Select(composition => RelativeErrors.OfComposition(compositions[composition])),
        ];
        return Vectors.AddTo(
            new double[table.Layer.Mesh.Cells.Count],
            from part in parts
            let sum = part.Sum()
            select Array.ConvertAll(part, error => error / (sum + negligible))
        );
    }

    private BisectedMesh? Choose(CoupledEquations equations, History history)
    {
        var grid = history.Grid ?? new BisectedMesh(root);
        var errors = Errors(equations, history);
        var ahead = CellsAhead(history);
        var degree = equations.Heat.Space.Degree;
        var cells = FirstShare * 2 * options.MaximumUnknowns / (degree * degree);
        while (true)
        {
            var chosen =
                cells < 1
                    ? new BisectedMesh(root)
                    : Adapt(grid, grid.Equidistribute(errors, cells, -MostMerges, 2 * options.Levels), ahead);
            var unknowns = FunctionSpace.Continuous(chosen.Mesh, degree).DofCount;
            if (unknowns <= options.MaximumUnknowns || cells < 1)
                return chosen.Lineage.SequenceEqual(grid.Lineage) ? null : chosen;
            cells *= Caution * options.MaximumUnknowns / unknowns;
        }
    }

    /// <summary>A cell is made as fine as those whose contents will reach it before the next change.</summary>
    private static BisectedMesh Adapt(BisectedMesh grid, IReadOnlyList<int> changes, (int From, int To)[] ahead)
    {
        var lineage = grid.Lineage;
        int[] raised = [.. changes];
        foreach (var (from, to) in ahead)
            raised[to] = Math.Max(raised[to], lineage[from].Level + changes[from] - lineage[to].Level);
        return grid.Adapt(cell => raised[cell]);
    }

    private (int From, int To)[] CellsAhead(History history)
    {
        if (history.Levels.Length < 2)
            return [];
        var velocity = history.Present.Velocity;
        var mesh = velocity.Mesh;
        var step = history.Span / (history.Levels.Length - 1);
        var visits = new List<(int, int)>();
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
        {
            var at = new Location(cell, ReferenceTriangle.Centroid);
            for (var count = 0; count < Math.Min(options.Interval, mesh.Cells.Count); count++)
            {
                at = mesh.Walk(at.Cell, mesh.Position(at) + step * velocity.Value(at)).Location;
                visits.Add((cell, at.Cell));
            }
        }

        return [.. visits];
    }
}
