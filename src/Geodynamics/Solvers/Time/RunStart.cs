namespace Geodynamics;

/// <summary>The ways in which a history begins: from the initial fields, from another model's state, or from a file.</summary>
internal static class RunStart
{
    // A flow that was iterated by its residual shows about that residual under new factors too.
    private const double ResidualMargin = 3;
    private const double SmallestMismatch = 1e-5;

    /// <summary>The initial fields, or a given temperature, before their flow is solved.</summary>
    public static History Initial(CoupledEquations equations, PartStates states, Field? temperature = null)
    {
        if (temperature is not null)
            RequireOverlap(equations.Layer.Mesh, temperature.Space.Mesh, "temperature");
        return Unsolved(equations.Snapshot(time: 0, Start, states.Compositions()), states);

        Field Start(Equation equation) =>
            equation == equations.Heat && temperature is not null ? equation.Adopt(temperature) : equation.Initial();
    }

    /// <summary>The same for the present of another model's history. Its past does not hold for this model.</summary>
    public static History CarryOver(CoupledEquations equations, PartStates states, History other)
    {
        RequireOverlap(equations.Layer.Mesh, other.Present.Layer.Mesh, "state");
        var state = equations.Adopt(other.Present, other.Time, states.Compositions());
        foreach (var equation in equations.Fields)
            equation.RequireMostlyWithinBounds(state[equation.Unknown]);
        if (LacksTemperature(equations, other.Present))
            state = state.With(FieldName.Temperature, equations.Heat.Initial());
        return Unsolved(state, states) with { Steps = other.Steps };
    }

    /// <summary>A start with the flow that its other fields drive, and with the scalars that follow at once.</summary>
    public static History WithFlow(CoupledEquations equations, History start)
    {
        var tolerance = Math.Min(start.Tolerance, StokesSolver.NonlinearTolerance);
        new MaterialTable(equations.Laws, equations.Layer, start.Present).ProbeLaws();
        var first = Respond(equations.Scalars is null ? start.Present : equations.Recast(start.Present));
        return ScalarSolve.AtOnce(equations, first, EquationSolver.ToleranceMargin * tolerance, Respond);

        History Respond(Snapshot state)
        {
            var (solved, residual) = FlowSolve.FromAfar(equations, state, tolerance);
            return start with { Levels = [solved], Tolerance = Math.Max(tolerance, residual), FlowResidual = residual };
        }
    }

    /// <summary>
    /// A history whose parts have been edited, with the flow that they now drive. The earlier flows change by as much, so
    /// that their trend still holds, and the order of the steps with it.
    /// </summary>
    /// <param name="equations">The equations.</param>
    /// <param name="edited">The history with its new parts.</param>
    /// <param name="before">The parts before the edit.</param>
    public static History AfterEdit(CoupledEquations equations, History edited, PartStates before)
    {
        var (compositions, present) = (edited.Parts.Compositions(), edited.Present);
        var isFelt = !Imbalance(compositions).SequenceEqual(Imbalance(before.Compositions()));
        var state = present.With(compositions);
        var solved = isFelt ? WithFlow(equations, edited with { Levels = [state] }) : edited with { Levels = [state] };
        var change = solved.Present.Flow - present.Flow;
        var earlier = edited
            .Levels[1..]
            .Select(level => level.With(FieldName.Flow, level.Flow + change).With(compositions));
        return solved with { Levels = [solved.Present, .. earlier] };

        double[] Imbalance(CompositionFields fields) =>
            equations.Momentum.Residual(equations.Tabulate(present.With(fields)), TimeDerivative.Steady);
    }

    /// <summary>
    /// A stored history if it solves these equations, or else null. Laws are code and cannot be compared, so the last
    /// step is put to the test.
    /// </summary>
    public static History? IfSolution(CoupledEquations equations, History stored)
    {
        var isOtherwiseHeated = LacksTemperature(equations, stored.Present)
            ? equations.Heat.Initial().LargestMagnitude > 0
            : equations.Heat.LacksLaws;
        if (isOtherwiseHeated)
            return null;

        var isStart = stored.Levels.Length == 1 && stored.Bounds is not null;
        var residual = FlowSolve.ResidualOf(equations, stored.Present);
        var fits =
            residual <= Allowed(equations.Convergence is null ? EquationSolver.ToleranceMargin : ResidualMargin)
            && equations
                .AdvectedIn(stored.Present)
                .All(equation => Mismatch(equation) <= Allowed(EquationSolver.ToleranceMargin))
            && (
                equations.Scalars is null
                || MismatchOfScalars(equations.Scalars) <= Allowed(EquationSolver.ToleranceMargin)
            );

        // Older files do not hold the residual.
        return !fits ? null
            : double.IsNaN(stored.FlowResidual) ? stored with { FlowResidual = residual }
            : stored;

        double Allowed(double margin) => Math.Max(margin * stored.Tolerance, SmallestMismatch);

        double Mismatch(Equation equation)
        {
            var field = stored.Present[equation.Unknown];
            if (isStart)
                return equation.Change(field, equation.Constrain(equations.Tabulate(stored.Present)));

            var stepped = stored.AsStepped(stored.Formula);
            var derivative = stored.Formula.Derivative;
            var (corrected, _) = equation.Correct(equations.Tabulate(stepped), derivative, Linearisation.Picard);
            return equation.Change(stepped[equation.Unknown], corrected);
        }

        double MismatchOfScalars(ScalarEquation scalars)
        {
            var values = stored.Present.Scalars!;
            if (isStart)
                return scalars.Distance(values, WithFlow(equations, stored).Present.Scalars!);

            scalars.Factorise(equations.Tabulate(stored.Present), stored.Formula.Derivative, Linearisation.Picard);
            return scalars.Distance(values, values + scalars.ApplyPreconditioner(scalars.Residual(stored)));
        }
    }

    /// <summary>A model without a temperature leaves zeros, which are no temperature of rock.</summary>
    private static bool LacksTemperature(CoupledEquations equations, Snapshot state) =>
        state.Temperature.LargestMagnitude == 0 && !equations.Laws.IsDimensionless;

    private static void RequireOverlap(Mesh mesh, Mesh other, string owner)
    {
        var centroids = Enumerable.Range(0, mesh.Cells.Count).Select(mesh.Geometry.Centroid);
        if (centroids.All(centroid => other.Locate(centroid) is null))
            throw new ArgumentException(
                $"The {owner}'s mesh and the model's do not overlap, so there is nothing to carry over."
            );
    }

    private static History Unsolved(Snapshot start, PartStates states) =>
        new History([start], double.PositiveInfinity) { Parts = states, Bounds = Interval.Of(start.Temperature) };
}
