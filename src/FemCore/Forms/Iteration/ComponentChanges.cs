namespace FemCore;

/// <summary>Measures a step of a field, each component against its own range, so that an offset hides nothing.</summary>
internal static class ComponentChanges
{
    /// <summary>One defect for each component.</summary>
    /// <param name="before">The field before the step.</param>
    /// <param name="after">The field after it.</param>
    /// <param name="name">Its name in messages.</param>
    /// <param name="noise">The share of the whole field's magnitude that a stalled change may have.</param>
    /// <param name="floors">The least scale of each component.</param>
    public static Defect[] Between(Field before, Field after, string name, double noise, double[] floors)
    {
        var largestNoise = noise * Math.Max(after.LargestMagnitude, floors.Max());
        var change = Vectors.Difference(after.Values, before.Values);
        return [.. after.Components.Select(Of)];

        Defect Of(Field component, int index)
        {
            var largest = Vectors.LargestMagnitude(change.AsSpan(after.Space.Offsets[index], component.Values.Length));
            var scale = Math.Max(component.Range, floors[index]);
            var relative = ConvergenceTest.Relative(largest, component.LargestMagnitude, scale);
            var label = after.Components.Count == 1 ? name : Invariant($"component {index} of {name}");
            return new Defect(label, relative) { Noise = largest <= largestNoise ? relative : 0 };
        }
    }
}
