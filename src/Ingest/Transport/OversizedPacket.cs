using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Transport;

/// <summary>A packet of which only the fixed header was read, because it declares too great a length.</summary>
internal sealed class OversizedPacket(byte header, int bytes) : MqttPacket
{
    public int Bytes => bytes;

    public bool IsPublish => header >> 4 == (int)MqttControlPacketType.Publish;

    public MqttQualityOfServiceLevel QualityOfService => (MqttQualityOfServiceLevel)((header >> 1) & 3);
}
