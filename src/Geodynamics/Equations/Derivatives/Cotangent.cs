using System.Diagnostics.CodeAnalysis;

namespace Geodynamics;

/// <summary>
/// The derivative of one number at a state. It collects weighted quantities at points, and turns them into a load on a
/// field only when that is asked for.
/// </summary>
internal sealed class Cotangent(LinearisedState state)
{
    private readonly List<(PointSlopes Slopes, double[][] Weights)> terms = [];
    private readonly List<(FieldName Name, Func<double[]> Load)> loads = [];
    private bool isResolved;

    public LinearisedState State => state;

    public CoupledEquations Equations => state.Equations;

    /// <summary>Takes the terms of a transport equation's residual, which in a run belong to the state as it was stepped.</summary>
    [AllowNull]
    public Cotangent OfBalance
    {
        get => field ?? this;
        init;
    }

    /// <summary>Adds the sum of some quantities over their points, with an array of weights for each.</summary>
    public void Add(PointSlopes slopes, params double[][] weights) => terms.Add((slopes, weights));

    /// <summary>Adds a part that is linear in a field.</summary>
    public void Add(FieldName name, Func<double[]> load) => loads.Add((name, load));

    /// <summary>The derivative by each coefficient of a field.</summary>
    public double[] By(FieldName name)
    {
        Resolve();
        var space = Equations[name].Space;
        var parts =
            name != FieldName.Flow ? terms.Select(term => OnTransported(term, name))
            : Equations.Domain.Kinematic is null ? terms.Select(OnFlow)
            : [];
        var linear = loads.Where(load => load.Name == name).Select(load => load.Load());
        return Vectors.AddTo(new double[space.DofCount], parts.Concat(linear));
    }

    /// <summary>The same for the past or the control, of which only the value at a point is read.</summary>
    public double[] ByValueOf(Variable input, Assembler assembler)
    {
        Resolve();
        return Sum(input, assembler);
    }

    /// <summary>The load on the lithostatic pressure's dofs of a term, or null for none.</summary>
    public double[]? OnPressure((PointSlopes, double[][]) term) =>
        OnValue(term, Input.LithostaticPressure, Equations.Heat.Loads);

    private static double[]? OnValue(
        (PointSlopes Slopes, double[][] Weights) term,
        Variable input,
        Assembler assembler
    ) =>
        term.Slopes.Weigh(input, term.Weights) is { } byValue
            ? assembler.AssembleSum(term.Slopes.Points.Points, (point, local) =>
                local.AddLoad(byValue[term.Slopes.Points.IndexOf(point)], point.Value)
            )
            : null;

    private double[] Sum(Variable input, Assembler assembler) =>
        Vectors.AddTo(new double[assembler.Space.DofCount], terms.Select(term => OnValue(term, input, assembler)));

    /// <summary>
    /// A cell's mean viscosity and the weight of a column depend on other points, whose terms join the rest.
    /// </summary>
    private void Resolve()
    {
        if (isResolved)
            return;
        isResolved = true;
        foreach (var (slopes, weights) in terms.ToArray())
        {
            if (slopes.Weigh(Input.LogMeanViscosity, weights) is { } byMean)
                state.Momentum.AddCellMeans(this, byMean);
        }

        if (terms.Any(term => term.Slopes.DependsOn(Input.LithostaticPressure)))
            state.Weight.AddPressure(this, Sum(Input.LithostaticPressure, Equations.Heat.Loads));
    }

    private double[]? OnTransported((PointSlopes Slopes, double[][] Weights) term, FieldName name)
    {
        var (slopes, weights) = term;
        var alongX = slopes.Weigh(new Variable(Input.GradientX, name), weights);
        var alongY = slopes.Weigh(new Variable(Input.GradientY, name), weights);
        if (alongX is null && alongY is null)
            return OnValue(term, new Variable(Input.Value, name), Equations.Heat.Loads);
        var byValue = slopes.Weigh(new Variable(Input.Value, name), weights);
        return Equations.Heat.Loads.AssembleSum(slopes.Points.Points, (point, local) =>
        {
            var index = slopes.Points.IndexOf(point);
            local.AddLoad(byValue?[index] ?? 0, point.Value);
            local.AddLoad(new Vector2D(alongX?[index] ?? 0, alongY?[index] ?? 0), point.Gradient);
        });
    }

    private double[]? OnFlow((PointSlopes Slopes, double[][] Weights) term)
    {
        var (slopes, weights) = term;
        var alongX = slopes.Weigh(Input.VelocityX, weights);
        var alongY = slopes.Weigh(Input.VelocityY, weights);
        var byStrainRate = slopes.Weigh(Input.LogStrainRate, weights);
        var onXX = slopes.Weigh(Input.StrainRateXX, weights);
        var onXY = slopes.Weigh(Input.StrainRateXY, weights);
        var onYY = slopes.Weigh(Input.StrainRateYY, weights);
        return (alongX ?? alongY ?? byStrainRate ?? onXX ?? onXY ?? onYY) is null
            ? null
            : state.Momentum.Flow.OfSum(
                slopes.Points.Points,
                ByVelocityAndNorm,
                (onXX ?? onXY ?? onYY) is null ? null : ByEntries
            );

        (Vector2D, double) ByVelocityAndNorm(MeshPoint point)
        {
            var index = slopes.Points.IndexOf(point);
            return (new Vector2D(alongX?[index] ?? 0, alongY?[index] ?? 0), byStrainRate?[index] ?? 0);
        }

        // The shear's nudge moves both of its entries.
        Tensor2D ByEntries(MeshPoint point)
        {
            var index = slopes.Points.IndexOf(point);
            var shear = (onXY?[index] ?? 0) / 2;
            return new Tensor2D(onXX?[index] ?? 0, shear, shear, onYY?[index] ?? 0);
        }
    }
}
