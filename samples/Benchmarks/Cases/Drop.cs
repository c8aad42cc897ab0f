namespace Benchmarks;

/// <summary>
/// A buoyant drop of unit radius in a fluid of unit viscosity, as Hadamard and Rybczynski solved it in 1911.
/// </summary>
/// <param name="Viscosity">That of the drop.</param>
internal sealed record Drop(double Viscosity)
{
    public double ExactSpeed => 2 * (1 + Viscosity) / (3 * (2 + 3 * Viscosity));

    /// <summary>
    /// The flow out to twice the radius, where it has its exact velocity. The cells are counted across the drop's
    /// radius.
    /// </summary>
    public StokesProblem CreateProblem(int cells)
    {
        var mesh = Mesh.Rectangle((0, -2), (2, 2), 2 * cells, 4 * cells)
            .Map(Round, order: 4)
            .WithRegion("drop", at => at.Length < 1);
        return new StokesProblem(mesh)
        {
            IsAxisymmetric = true,
            Viscosity = StreamFunction.Viscosity.Of(point => point.IsIn("drop") ? Viscosity : 1),
            Force = point => (0, point.IsIn("drop") ? 1 : 0),
            Boundaries =
            [
                .. mesh.BoundaryNames.Except(["left"]).Select(side => BoundaryCondition.Velocity(side, Outside)),
            ],
        };
    }

    /// <summary>The mean upward velocity of the drop.</summary>
    public static double Speed(StokesSolution flow)
    {
        return OverDrop(point => flow.Velocity.Value(point).Y) / OverDrop(_ => 1);

        double OverDrop(Func<MeshPoint, double> quantity) =>
            flow.Mesh.Integrate(degree: 16, point => point.IsIn("drop") ? point.X * quantity(point) : 0);
    }

    /// <summary>Bends the squares around the origin into circles, fully from the drop's surface on.</summary>
    private static Vector2D Round(Vector2D at)
    {
        var size = Math.Max(at.X, Math.Abs(at.Y));
        return size == 0 ? at : double.Lerp(1, size / at.Length, Math.Min(1, size * size)) * at;
    }

    private Vector2D Outside(Vector2D at)
    {
        var radius = at.Length;
        var (sine, cosine) = at / radius;
        var far = (2 + 3 * Viscosity) / radius;
        var near = Viscosity / Math.Pow(radius, 3);
        var outward = 2 * cosine * (far - near);
        var southward = -sine * (far + near);
        return ExactSpeed
            / (4 * (1 + Viscosity))
            * new Vector2D(outward * sine + southward * cosine, outward * cosine - southward * sine);
    }
}
