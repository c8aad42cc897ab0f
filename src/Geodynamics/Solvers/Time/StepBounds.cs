namespace Geodynamics;

/// <summary>Follows the range of the exact temperature through a step, and keeps the fields within theirs where asked.</summary>
internal static class StepBounds
{
    public static void Enforce(Step step)
    {
        step.Unbounded = [];
        step.Bounds = step.BoundsAtStart;
        OfTemperature(step);
        foreach (var equation in step.Equations.Fields)
        {
            if (equation.Bounds is not { } bounds || bounds.Excess(step.State[equation.Unknown]) == 0)
                continue;
            var table = step.Equations.Tabulate(step.State);
            equation.RequireBoundsToHold(table, step.Duration, step.Options.Accuracy);
            Clip(step, equation, bounds, equation.FormAt(table, TimeDerivative.Steady));
        }
    }

    private static void OfTemperature(Step step)
    {
        var (heat, solved) = (step.Equations.Heat, step.State.Temperature);
        if (step.Bounds.Excess(solved) == 0 && !heat.ChangesInTime)
            return;

        var form = heat.FormAt(step.Equations.Tabulate(step.State), TimeDerivative.Steady);
        step.Bounds = MaximumPrinciple.After(step.Bounds, solved, step.Duration, form, FormAtStart);
        if (heat.IsBounded && step.Bounds.Excess(solved) > 0)
            Clip(step, heat, step.Bounds, form);

        TransportForm FormAtStart() =>
            step.EquationsAtStart.Heat.FormAt(
                step.EquationsAtStart.Tabulate(step.Start.Present),
                TimeDerivative.Steady
            );
    }

    private static void Clip(Step step, TransportEquation equation, Interval bounds, TransportForm form)
    {
        var solved = step.State[equation.Unknown];
        step.Unbounded = step.Unbounded.SetItem(equation.Unknown, solved);
        step.State = step.State.With(equation.Unknown, equation.Within(bounds, form, solved));
    }
}
