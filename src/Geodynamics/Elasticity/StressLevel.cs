namespace Geodynamics;

/// <summary>Measures of the elastic stress at one time, in the energy norm sqrt(∫ τ:τ/G).</summary>
/// <param name="Time">The time.</param>
/// <param name="Size">The norm of the stress.</param>
/// <param name="Rate">The rate at which straining and creep change that norm.</param>
/// <param name="Turning">The norm of the second derivative that the material's spin gives to the stress's rate.</param>
/// <param name="Misfit">The norm of what the tracers could not take over.</param>
internal sealed record StressLevel(double Time, double Size, double Rate, double Turning, double Misfit)
{
    // An error only steers, so a rough rule will do.
    private const int RoughDegree = 2;

    /// <summary>The norm that the weight of the whole layer has as a stress. Its rounding strains a body at rest.</summary>
    public static double OfWeight(MaterialTable table)
    {
        if (table.Laws.ExcessDensity is not { } density)
            return 0;

        var (layer, body) = (table.Layer, (Maxwell)table.Memory!);
        var energy = layer.Integrate(RoughDegree, point =>
        {
            var weight = table.Evaluate(density, point) * layer.Gravity.Acceleration(point.Position).Length;
            return Math.Pow(weight * layer.Thickness, 2) * body.Step / body.Spring(point);
        });
        return Math.Sqrt(energy);
    }

    /// <summary>Those of a solved flow, and of the fit of its stress that the tracers take.</summary>
    public static StressLevel Of(StokesSolution flow, MaterialTable table, LinearPieces fit)
    {
        var body = (Maxwell)table.Memory!;
        var size = Norm((stress, _) => stress);
        var gain = Energy((stress, point) => stress.Contract(RateAt(stress, point)));
        var turning = Norm((stress, point) => Math.Pow(Vorticity(point), 2) * RateAt(stress, point));
        var misfit = Norm((stress, point) => stress - fit.Tensor(new Location(point.Cell, point.Reference)));
        return new StressLevel(table.Time, size, size == 0 ? 0 : gain / size, turning, misfit);

        Tensor2D RateAt(Tensor2D stress, MeshPoint point) => 1 / body.Step * (stress - body.PastStress(point));

        double Vorticity(MeshPoint point) => flow.Velocity.Gradient(point).YX - flow.Velocity.Gradient(point).XY;

        double Norm(Func<Tensor2D, MeshPoint, Tensor2D> tensor) =>
            Math.Sqrt(Energy((stress, point) => Math.Pow(tensor(stress, point).Norm, 2)));

        double Energy(Func<Tensor2D, MeshPoint, double> product) =>
            table.Layer.Integrate(RoughDegree, point =>
                product(flow.DeviatoricStress(point), point) * body.Step / body.Spring(point)
            );
    }
}
