/*M!999999\- enable the sandbox mode */ 
-- MariaDB dump 10.19  Distrib 10.11.19-MariaDB, for debian-linux-gnu (x86_64)
--
-- Host: localhost    Database: shop
-- ------------------------------------------------------
-- Server version	10.11.19-MariaDB-0+deb12u1

/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!40101 SET @OLD_CHARACTER_SET_RESULTS=@@CHARACTER_SET_RESULTS */;
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;
/*!40101 SET NAMES utf8mb4 */;
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;

--
-- Current Database: `shop`
--

CREATE DATABASE /*!32312 IF NOT EXISTS*/ `shop` /*!40100 DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin */;

USE `shop`;

--
-- Table structure for table `kinds`
--

DROP TABLE IF EXISTS `kinds`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `kinds` (
  `order` tinyint(3) unsigned DEFAULT NULL,
  `m` mediumint(9) DEFAULT NULL,
  `big` bigint(20) DEFAULT NULL,
  `ubig` bigint(20) unsigned DEFAULT NULL,
  `f` float DEFAULT NULL,
  `y` year(4) DEFAULT NULL,
  `t` time(3) DEFAULT NULL,
  `dt` datetime(6) DEFAULT NULL,
  `ts` timestamp NULL DEFAULT current_timestamp() ON UPDATE current_timestamp(),
  `b` blob DEFAULT NULL,
  `vb` varbinary(8) DEFAULT NULL,
  `lt` longtext DEFAULT NULL,
  FULLTEXT KEY `words` (`lt`)
) ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_swedish_ci;
/*!40101 SET character_set_client = @saved_cs_client */;

--
-- Dumping data for table `kinds`
--

LOCK TABLES `kinds` WRITE;
/*!40000 ALTER TABLE `kinds` DISABLE KEYS */;
INSERT INTO `kinds` VALUES
(255,-8388608,-9223372036854775808,18446744073709551615,1.5,2024,'23:59:59.125','2024-02-29 01:02:03.456789','2024-06-01 12:00:00',0x00FF5C27C3,0x615C62,'é'),
(NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'',NULL,NULL);
/*!40000 ALTER TABLE `kinds` ENABLE KEYS */;
UNLOCK TABLES;

--
-- Table structure for table `orders`
--

DROP TABLE IF EXISTS `orders`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `orders` (
  `id` bigint(20) unsigned NOT NULL AUTO_INCREMENT,
  `customer_id` int(10) unsigned NOT NULL,
  `status` enum('new','paid','void') NOT NULL DEFAULT 'new',
  `qty` smallint(6) NOT NULL DEFAULT 1,
  `price` decimal(10,2) DEFAULT NULL,
  `weight` double DEFAULT NULL,
  `placed` datetime NOT NULL DEFAULT current_timestamp(),
  `shipped` date DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `by_date` (`placed`),
  KEY `orders_people` (`customer_id`),
  CONSTRAINT `orders_people` FOREIGN KEY (`customer_id`) REFERENCES `people` (`id`) ON DELETE CASCADE,
  CONSTRAINT `positive` CHECK (`qty` > 0)
) ENGINE=InnoDB AUTO_INCREMENT=10 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;
/*!40101 SET character_set_client = @saved_cs_client */;

--
-- Dumping data for table `orders`
--

LOCK TABLES `orders` WRITE;
/*!40000 ALTER TABLE `orders` DISABLE KEYS */;
INSERT INTO `orders` VALUES
(1,1,'paid',3,19.99,1.5,'2023-12-31 23:59:59','2024-01-02'),
(2,1,'new',300,250.00,NULL,'2024-01-01 00:00:00',NULL),
(3,2,'paid',1,NULL,0.25,'2024-01-31 12:30:05','2024-02-29'),
(4,3,'void',2,5.05,2.5,'2024-02-29 08:05:09','2024-03-01'),
(5,1,'paid',7,0.10,10,'2024-12-30 18:00:00','2025-01-05'),
(9,2,'paid',200,33.33,3.5,'2021-01-03 01:02:03','2021-01-04');
/*!40000 ALTER TABLE `orders` ENABLE KEYS */;
UNLOCK TABLES;

--
-- Table structure for table `people`
--

DROP TABLE IF EXISTS `people`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `people` (
  `id` int(10) unsigned NOT NULL AUTO_INCREMENT,
  `FullName` varchar(60) NOT NULL COMMENT 'as it''s printed',
  `email` varchar(255) DEFAULT NULL,
  `country` char(2) DEFAULT 'DE',
  `active` tinyint(1) NOT NULL DEFAULT 1,
  `vip` bit(1) DEFAULT b'0',
  `tags` set('a','b','c') DEFAULT NULL,
  `note` text DEFAULT NULL,
  `extra` longtext DEFAULT NULL CHECK (json_valid(`extra`)),
  `born` date DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `email` (`email`),
  KEY `by_date` (`born`)
) ENGINE=InnoDB AUTO_INCREMENT=8 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin ROW_FORMAT=DYNAMIC COMMENT='Those who order';
/*!40101 SET character_set_client = @saved_cs_client */;

--
-- Dumping data for table `people`
--

LOCK TABLES `people` WRITE;
/*!40000 ALTER TABLE `people` DISABLE KEYS */;
INSERT INTO `people` VALUES
(1,'Ann O\'Neil','ann@example.com','IE',1,0x01,'a,c','line\none; \"two\"\\ 100%','{\"tier\": \"gold\", \"n\": [1, 2]}','1990-02-28'),
(2,'Björn Ås','bjorn@example.org','SE',0,0x00,'',NULL,NULL,'2000-02-29'),
(3,'李 雷',NULL,NULL,1,NULL,'b','-- no /* comment */ # here','{\"tier\": null}',NULL),
(7,'Dee','dee@example.com','IE',1,0x00,NULL,'tab	here',NULL,'1975-12-31');
/*!40000 ALTER TABLE `people` ENABLE KEYS */;
UNLOCK TABLES;

--
-- Temporary table structure for view `revenue`
--

DROP TABLE IF EXISTS `revenue`;
/*!50001 DROP VIEW IF EXISTS `revenue`*/;
SET @saved_cs_client     = @@character_set_client;
SET character_set_client = utf8mb4;
/*!50001 CREATE VIEW `revenue` AS SELECT
 NULL AS `country`,
 NULL AS `total`,
 NULL AS `mean`,
 NULL AS `latest`,
 NULL AS `size` */;
SET character_set_client = @saved_cs_client;

--
-- Current Database: `shop`
--

USE `shop`;

--
-- Final view structure for view `revenue`
--

/*!50001 DROP VIEW IF EXISTS `revenue`*/;
/*!50001 SET @saved_cs_client          = @@character_set_client */;
/*!50001 SET @saved_cs_results         = @@character_set_results */;
/*!50001 SET @saved_col_connection     = @@collation_connection */;
/*!50001 SET character_set_client      = utf8mb4 */;
/*!50001 SET character_set_results     = utf8mb4 */;
/*!50001 SET collation_connection      = utf8mb4_general_ci */;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013 DEFINER=`root`@`localhost` SQL SECURITY DEFINER */
/*!50001 VIEW `revenue` AS select `p`.`country` AS `country`,sum(`o`.`qty` * `o`.`price`) AS `total`,avg(`o`.`qty`) AS `mean`,date_format(max(`o`.`placed`),'%Y-%m') AS `latest`,if(count(0) > 2,'many','few') AS `size` from (`orders` `o` join `people` `p` on(`p`.`id` = `o`.`customer_id`)) where `p`.`active` <> 0 group by `p`.`country` */;
/*!50001 SET character_set_client      = @saved_cs_client */;
/*!50001 SET character_set_results     = @saved_cs_results */;
/*!50001 SET collation_connection      = @saved_col_connection */;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;

/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
/*!40101 SET CHARACTER_SET_RESULTS=@OLD_CHARACTER_SET_RESULTS */;
/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;

-- Dump completed
