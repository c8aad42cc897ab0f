namespace Geodynamics;

/// <summary>
/// Refuses plates that could carry the whole model along with them. That meets no force, so only the mesh's error would
/// set their speeds.
/// </summary>
internal static class PlateChecks
{
    // A motion within this share of its square is the rigid one.
    private const double Alike = 1e-6;

    /// <summary>Checks a problem whose first conditions are some given ones at a time.</summary>
    public static void RequireResistance(
        StokesProblem problem,
        IReadOnlyList<BoundaryCondition> given,
        ScalarLaws scalars,
        double time
    )
    {
        var plates = given.Index().Where(each => FollowsPlate(each.Item)).ToDictionary();
        if (plates.Count == 0)
            return;
        var released = problem.Boundaries.Select(
            (condition, index) =>
                plates.ContainsKey(index) ? BoundaryCondition.FreeSlip([.. condition.Names]) : condition
        );
        var motions = (problem with { Boundaries = [.. released] }).Discretise().RigidMotions;
        if (motions.Any(motion => plates.Values.All(plate => Follows(plate, motion))))
            throw new ArgumentException(
                "Nothing resists the plates when they move the whole model as one body, so their speeds are not "
                    + "determined. Let the fluid stick to another wall, or hold one plate at rest."
            );

        bool FollowsPlate(BoundaryCondition condition)
        {
            var names = new List<string>();
            condition.At(time, name =>
            {
                names.Add(name);
                return scalars.InitialOf(name);
            });
            return scalars.All.Any(scalar => scalar.IsPlate && names.Contains(scalar.Name));
        }

        bool Follows(BoundaryCondition plate, StreamFunction.RigidMotion motion)
        {
            var moving = plate.At(time, _ => 1);
            int[] facets = [.. moving.Names.SelectMany(problem.Mesh.BoundaryFacets)];
            var pairs = problem.Mesh.Sample(facets, degree: 1, facet =>
                (Own: moving.VelocityAt(facet.Position), Rigid: motion.Velocity(facet.Position))
            );
            var product = pairs.Sum(pair => pair.Own.Dot(pair.Rigid));
            var squares = pairs.Sum(pair => pair.Own.LengthSquared) * pairs.Sum(pair => pair.Rigid.LengthSquared);
            return product * product > (1 - Alike) * squares;
        }
    }
}
