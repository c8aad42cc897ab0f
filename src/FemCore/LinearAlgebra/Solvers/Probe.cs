namespace FemCore;

/// <summary>Irregular vectors for testing factors, the same in every run.</summary>
internal static class Probe
{
    /// <summary>Values from 1 to 2, which have both a smooth and a rough part.</summary>
    public static double[] Positive(int size)
    {
        // Multiples of the golden ratio, in 32 bits, spread evenly.
        var probe = new double[size];
        for (var index = 0; index < size; index++)
            probe[index] = 1 + (uint)(index * 2654435761L) / 4294967296.0;
        return probe;
    }

    /// <summary>Random values from −0.5 to 0.5, which hold some of every mode.</summary>
    public static double[] Noise(int size, int seed = 1)
    {
        var random = new Random(seed);
        var noise = new double[size];
        for (var index = 0; index < size; index++)
            noise[index] = random.NextDouble() - 0.5;
        return noise;
    }

    /// <summary>Values of ±1 that are as unrelated as rounding errors are.</summary>
    public static double[] Signs(int size, int seed) =>
        Array.ConvertAll(Noise(size, seed), value => Math.CopySign(1, value));
}
