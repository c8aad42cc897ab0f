using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Measures of fields at their dofs, by which the solvers steer.</summary>
internal static class FieldMeasures
{
    private const double NearlyUniform = 1e-3;

    public static double Size(this Field field) => Math.Max(Math.Abs(field.Minimum), Math.Abs(field.Maximum));

    public static double Range(this Field field) => field.Maximum - field.Minimum;

    public static double Dot(this Field first, Field second) =>
        TensorPrimitives.Dot(first.Coefficients, second.Coefficients);

    public static double Norm(this Field field) => TensorPrimitives.Norm(field.Coefficients);

    public static double Dot(this Field field, ReadOnlySpan<double> load) =>
        TensorPrimitives.Dot(field.Coefficients, load);

    /// <summary>The field plus a constant.</summary>
    public static Field Shifted(this Field field, double constant)
    {
        var values = new double[field.Space.DofCount];
        TensorPrimitives.Add(field.Coefficients, constant, values);
        return new Field(field.Space, values);
    }

    public static bool HasOneSign(this Field field) => field.Minimum > 0 || field.Maximum < 0;

    /// <summary>A positive size for differences: the range, unless the field is nearly uniform or zero.</summary>
    public static double Magnitude(this Field field) =>
        Math.Max(field.Range(), NearlyUniform * field.Size()) is var size and > 0 ? size : 1;
}
